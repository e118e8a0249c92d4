#include "input/file_names.hpp"

#include <algorithm>
#include <span>
#include <system_error>

#include <fmt/format.h>

#include "input/text_source.hpp"
#include "value/bytes.hpp"
#include "value/json_text.hpp"

namespace sluice::detail {
namespace {

constexpr std::uint64_t names_in_sample = 3;

constexpr std::string_view json_extensions[]{"json", "ndjson", "jsonl", "geojson"};
constexpr std::string_view line_extensions[]{"ndjson", "jsonl"};
constexpr std::string_view archive_extensions[]{"zip", "tar", "tgz", "tbz", "tbz2", "txz", "tzst"};
constexpr std::string_view compressions[]{"gz", "gzip", "bgz", "zst", "zstd", "bz2", "bzip2", "xz", "lz4"};
constexpr std::string_view unread_compressions[]{
    "7z", "rar", "br", "snappy", "sz", "deflate", "lzma", "lzo", "lz", "z",
};

bool has_extension(std::string_view name, std::span<std::string_view const> extensions) {
    std::size_t const dot = name.rfind('.');
    auto const matches = [&](std::string_view one) { return equals_in_any_case(name.substr(dot + 1), one); };
    return dot != std::string_view::npos && std::ranges::any_of(extensions, matches);
}

std::string_view without_extension(std::string_view name) {
    return name.substr(0, name.rfind('.'));
}

} // namespace

bool equals_in_any_case(std::string_view text, std::string_view lower) {
    return std::ranges::equal(text, lower, {}, to_lower);
}

std::string_view own_name(std::string_view path) {
    return path.substr(path.rfind('/') + 1);
}

std::string_view without_compression(std::string_view name) {
    while (has_extension(name, compressions))
        name = without_extension(name);
    return name;
}

named_content content_named_by(std::string_view file_name) {
    if (has_extension(file_name, compressions) || has_extension(file_name, unread_compressions))
        return named_content::compressed;
    if (has_extension(file_name, archive_extensions))
        return named_content::archive;
    bool const names_a_kind = is_one_of('.', own_name(file_name)) || is_named_as_bare_part(file_name);
    return names_a_kind ? named_content::text : named_content::anything;
}

bool is_named_for_lines(std::string_view file_name) {
    return has_extension(without_compression(file_name), line_extensions);
}

bool is_named_as_part(std::string_view file_name) {
    return own_name(file_name).starts_with("part-");
}

bool is_named_as_bare_part(std::string_view file_name) {
    std::string_view name = without_compression(own_name(file_name));
    name = has_extension(name, unread_compressions) ? without_extension(name) : name;
    return name.size() > 5 && equals_in_any_case(name.substr(0, 4), "part") && is_one_of(name[4], "-_") &&
           is_digit(name[5]) && !is_one_of('.', name);
}

bool is_named_for_data(std::string_view file_name) {
    std::string_view const name = without_compression(file_name);
    // JSON that is compressed in a way that cannot be read must fail, and not be passed over.
    return has_extension(name, json_extensions) || has_extension(name, archive_extensions) ||
           is_named_as_bare_part(name) ||
           (has_extension(name, unread_compressions) &&
            has_extension(without_extension(name), json_extensions));
}

bool may_hold_no_records(std::string_view file_name) {
    return is_named_for_lines(file_name) || is_named_as_bare_part(file_name) || !is_named_for_data(file_name);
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
    if (failure == file_has_shrunk)
        return "it shrank while it was read, so its end was not checked";
    return unreadable_message(std::generic_category().message(failure));
}

std::string passed_over_message(name_sample const& files) {
    return fmt::format(
        "passed over {} {} not named as data: {}; --include GLOB adds to the files that are read",
        files.count(), files.count() == 1 ? "file that is" : "files that are", files.names());
}

std::string no_json_message(std::string_view container, name_sample const& passed_over) {
    return fmt::format("no JSON in this {}{}", container,
                       passed_over.count() == 0 ? "" : "; " + passed_over_message(passed_over));
}

} // namespace sluice::detail
