// sluice-baseline simdjson|RapidJSON|Boost SCHEMA < INPUT
// What Sluice is compared with. Each reads 256 KiB at a time,
// and fails unless it gets through all of the input.

#include <cstdio>
#include <fstream>
#include <iostream>
#include <iterator>
#include <vector>

#include <boost/json/basic_parser_impl.hpp>
#include <rapidjson/filereadstream.h>
#include <rapidjson/schema.h>
#include <simdjson.h>

namespace {

constexpr std::size_t read_size = 256U << 10U;

bool parse_with_simdjson() {
    simdjson::dom::parser parser;
#ifdef SIMDJSON_THREADS_ENABLED
    parser.threaded = false;
#endif
    constexpr std::size_t longest_line = 16U << 20U;
    std::vector<char> buffer;
    for (std::size_t kept = 0; kept < longest_line;) {
        buffer.resize(std::max(buffer.size(), kept + read_size + simdjson::SIMDJSON_PADDING));
        std::size_t const size = kept + std::fread(buffer.data() + kept, 1, read_size, stdin);
        bool const is_last = size == kept;
        std::size_t const whole = is_last ? size : std::string_view{buffer.data(), size}.rfind('\n') + 1;
        simdjson::dom::document_stream lines;
        if (parser.parse_many(buffer.data(), whole, std::max(whole, 2 * read_size)).get(lines) !=
            simdjson::SUCCESS)
            return false;
        for (auto line : lines)
            if (line.error() != simdjson::SUCCESS)
                return false;
        if (is_last || (whole != 0 && lines.truncated_bytes() != 0))
            return is_last;
        kept = size - whole;
        std::memmove(buffer.data(), buffer.data() + whole, kept);
    }
    return false;
}

bool validate_with_rapidjson(char const* schema_path) {
    std::ifstream file{schema_path};
    rapidjson::Document source;
    if (source.Parse(std::string{std::istreambuf_iterator<char>{file}, {}}.c_str()).HasParseError())
        return false;
    rapidjson::SchemaDocument const schema{source};
    rapidjson::SchemaValidator validator{schema};
    std::vector<char> buffer(read_size);
    rapidjson::FileReadStream input{stdin, buffer.data(), buffer.size()};
    rapidjson::Reader reader;
    do {
        validator.Reset();
        if (reader
                .Parse<rapidjson::kParseValidateEncodingFlag | rapidjson::kParseStopWhenDoneFlag>(input,
                                                                                                  validator)
                .IsError())
            return false;
        rapidjson::SkipWhitespace(input);
    } while (input.Peek() != '\0');
    return true;
}

struct empty_handler {
    static constexpr std::size_t max_object_size = SIZE_MAX;
    static constexpr std::size_t max_array_size = SIZE_MAX;
    static constexpr std::size_t max_key_size = SIZE_MAX;
    static constexpr std::size_t max_string_size = SIZE_MAX;
    using code = boost::system::error_code&;
    using text = boost::json::string_view;
    static constexpr auto mark = [](code) { return true; };
    static constexpr auto piece = [](text, code) { return true; };
    static constexpr auto value = [](auto, code) { return true; };
    static constexpr auto string = [](text, std::size_t, code) { return true; };
    static constexpr auto number = [](auto, text, code) { return true; };

    static constexpr auto on_document_begin = mark, on_document_end = mark, on_array_begin = mark,
                          on_object_begin = mark, on_null = mark;
    static constexpr auto on_number_part = piece, on_comment_part = piece, on_comment = piece;
    static constexpr auto on_array_end = value, on_object_end = value, on_bool = value;
    static constexpr auto on_key_part = string, on_key = string, on_string_part = string, on_string = string;
    static constexpr auto on_int64 = number, on_uint64 = number, on_double = number;
};

bool parse_with_boost() {
    boost::json::parse_options options;
    options.max_depth = 1024;
    boost::json::basic_parser<empty_handler> parser{options};
    std::vector<char> buffer(read_size);
    boost::system::error_code failure;
    while (std::size_t const size = std::fread(buffer.data(), 1, buffer.size(), stdin)) {
        for (std::size_t at = 0; at < size && !failure;) {
            if (parser.done())
                parser.reset();
            at += parser.write_some(true, buffer.data() + at, size - at, failure);
        }
        if (failure)
            return false;
    }
    return true;
}

} // namespace

int main(int argc, char** argv) try {
    std::string_view const name = argc == 3 ? argv[1] : "";
    bool const is_through = name == "simdjson"    ? parse_with_simdjson()
                            : name == "RapidJSON" ? validate_with_rapidjson(argv[2])
                                                  : name == "Boost" && parse_with_boost();
    return is_through ? 0 : 1;
} catch (std::exception const& failure) {
    std::cerr << failure.what() << '\n';
    return 1;
}
