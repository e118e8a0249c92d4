#include "input/file_names.hpp"

#include <algorithm>
#include <initializer_list>
#include <system_error>

#include <fmt/format.h>

#include "value/bytes.hpp"
#include "value/json_text.hpp"

namespace sluice::detail {
namespace {

constexpr std::uint64_t names_in_sample = 3;

bool has_extension(std::string_view name, std::initializer_list<std::string_view> extensions) {
    std::size_t const dot = name.rfind('.');
    return dot != std::string_view::npos && std::ranges::any_of(extensions, [&](std::string_view extension) {
               return equals_in_any_case(name.substr(dot + 1), extension);
           });
}

std::string_view without_compression(std::string_view name) {
    while (has_extension(name, {"gz", "gzip", "bgz", "zst", "zstd", "bz2", "bzip2", "xz", "lz4"}))
        name = name.substr(0, name.rfind('.'));
    return name;
}

} // namespace

bool equals_in_any_case(std::string_view text, std::string_view lower) {
    return std::ranges::equal(text, lower, [](char got, char wanted) { return to_lower(got) == wanted; });
}

bool is_named_for_lines(std::string_view file_name) {
    return has_extension(without_compression(file_name), {"ndjson", "jsonl"});
}

bool is_named_as_part(std::string_view file_name) {
    return file_name.substr(file_name.rfind('/') + 1).starts_with("part-");
}

bool is_named_for_data(std::string_view file_name) {
    std::string_view const name = without_compression(file_name);
    if (has_extension(
            name, {"json", "ndjson", "jsonl", "geojson", "zip", "tar", "tgz", "tbz", "tbz2", "txz", "tzst"}))
        return true;
    // JSON that is packed in a way that cannot be read must fail, and not be passed over.
    return has_extension(name, {"7z", "rar", "br", "snappy", "sz", "deflate", "lzma", "lzo", "lz", "z"}) &&
           has_extension(name.substr(0, name.rfind('.')), {"json", "ndjson", "jsonl", "geojson"});
}

bool is_hidden(std::string_view path) {
    while (!path.empty()) {
        std::string_view const part = path.substr(0, path.find('/'));
        if (part.starts_with('_') || (part.starts_with('.') && part != "." && part != ".."))
            return true;
        path.remove_prefix(std::min(path.size(), part.size() + 1));
    }
    return false;
}

void name_sample::add(std::string_view name) {
    if (++count_ <= names_in_sample)
        names_ += (count_ > 1 ? ", " : "") + in_quotes(name, 200);
}

std::string name_sample::names() const {
    return count_ <= names_in_sample ? names_
                                     : fmt::format("{} and {} more", names_, count_ - names_in_sample);
}

std::string unreadable_message(std::string const& cause) {
    return "cannot read it: " + cause;
}

std::string unreadable_message(int failure) {
    return unreadable_message(std::generic_category().message(failure));
}

std::string passed_over_message(name_sample const& files) {
    return fmt::format("passed over {} {} not named .json, .ndjson, .jsonl or .geojson: {}", files.count(),
                       files.count() == 1 ? "file that is" : "files that are", files.names());
}

std::string no_json_message(std::string_view container, name_sample const& passed_over) {
    return fmt::format("no JSON in this {}{}", container,
                       passed_over.count() == 0 ? "" : "; " + passed_over_message(passed_over));
}

} // namespace sluice::detail
