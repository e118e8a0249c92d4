#include "compiler/schema_files.hpp"

#include <algorithm>
#include <array>
#include <cstdio>
#include <set>

#include <fmt/format.h>

#include "input/input_decoder.hpp"

namespace sluice::detail {
namespace {

namespace fs = std::filesystem;

std::string too_large(std::size_t max_size) {
    return fmt::format("it is larger than {} MiB", max_size >> 20U);
}

class bounded_text final : public text_sink {
public:
    explicit bounded_text(std::size_t max_size) : max_size_{max_size} {}

    std::span<char> prepare() override { return buffer_; }
    void commit(std::size_t size) override { write({buffer_.data(), size}); }
    void write(std::string_view bytes) override {
        if (text.size() + bytes.size() > max_size_)
            throw decode_error{too_large(max_size_)};
        text += bytes;
    }
    void begin_text(std::string_view member) override {
        if (!member.empty())
            refuse_archive();
    }
    void end_text() override {}
    void fail_text(std::string message) override { throw decode_error{message}; }
    void skipped(std::uint64_t size) override {
        if (size != 0)
            refuse_archive();
    }
    void warn(std::string /*message*/) override {}

    std::string text;

private:
    [[noreturn]] static void refuse_archive() { throw decode_error{"it is an archive; unpack it first"}; }

    std::size_t max_size_;
    std::array<char, 16384> buffer_{};
};

void collect_files(fs::path const& folder, std::set<fs::path>& seen, std::vector<fs::path>& files) {
    std::error_code failure;
    std::set<fs::path> entries;
    for (fs::directory_iterator entry{folder, failure}; !failure && entry != end(entry);
         entry.increment(failure))
        if (!entry->path().filename().native().starts_with('.'))
            entries.insert(entry->path());
    if (failure)
        throw schema_error{printable("cannot read the folder " + folder.string() + ": " + failure.message())};
    for (fs::path const& entry : entries) {
        if (!seen.insert(fs::canonical(entry, failure)).second)
            continue;
        if (fs::is_directory(entry, failure))
            collect_files(entry, seen, files);
        else if (fs::is_regular_file(entry, failure))
            files.push_back(entry);
    }
}

} // namespace

std::string read_schema_file(fs::path const& file, std::size_t max_size) {
    using owned_file = std::unique_ptr<std::FILE, int (*)(std::FILE*)>;
    owned_file const stream{std::fopen(file.c_str(), "rbe"), std::fclose};
    auto const refusal = [&](std::string const& cause) {
        return schema_error{printable("cannot read the schema " + file.string() + ": " + cause)};
    };
    if (!stream)
        throw refusal(std::generic_category().message(errno));
    std::error_code unsized;
    std::uintmax_t const size = fs::file_size(file, unsized);
    if (!unsized && size > max_size)
        throw refusal(too_large(max_size));
    std::string bytes;
    bytes.reserve(unsized ? 0 : size);
    std::array<char, 65536> block{};
    while (std::feof(stream.get()) == 0) {
        std::size_t const count = std::fread(block.data(), 1, block.size(), stream.get());
        if (std::ferror(stream.get()) != 0)
            throw refusal(std::generic_category().message(errno));
        if (bytes.size() + count > max_size)
            throw refusal(too_large(max_size));
        bytes.append(block.data(), count);
    }
    return bytes;
}

std::string decode_schema(std::string_view bytes, std::size_t max_size) {
    bounded_text sink{max_size};
    sink.text.reserve(std::min(bytes.size(), max_size));
    input_decoder stream{"", sink};
    stream.write(bytes);
    stream.finish();
    return std::move(sink.text);
}

std::vector<fs::path> files_under(fs::path const& folder) {
    std::error_code unreadable;
    std::set<fs::path> seen{fs::canonical(folder, unreadable)};
    std::vector<fs::path> files;
    collect_files(folder, seen, files);
    return files;
}

} // namespace sluice::detail
