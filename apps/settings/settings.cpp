#include "settings/settings.hpp"

#include <algorithm>
#include <array>
#include <charconv>

#include "process/cpus.hpp"

namespace sluice::app {
namespace {

constexpr unsigned thread_limit = 1024;

using owner = setting::owner;
using text = std::string const&;

template <class Value>
Value choose(std::string_view given, std::initializer_list<std::pair<std::string_view, Value>> choices) {
    std::string names;
    for (auto const& [name, value] : choices) {
        if (name == given)
            return value;
        names.append(names.empty() ? "" : ", ").append(name);
    }
    throw std::invalid_argument{"must be one of " + names};
}

void set_scope(settings& to, schema_scope scope) {
    if (to.run.scope != schema_scope::top_level && to.run.scope != scope)
        throw std::invalid_argument{"--each and --as-array exclude each other"};
    to.run.scope = scope;
}

void add_order(settings& to, text value) {
    order_key key{value};
    for (auto const& [suffix, way] :
         {std::pair{":desc", direction::descending}, {":asc", direction::ascending}})
        if (value.ends_with(suffix))
            key = {value.substr(0, value.rfind(':')), way};
    to.run.ordered_by.push_back(std::move(key));
}

void add_reference(settings& to, text value) {
    std::error_code unreadable;
    std::size_t const equals = value.find('=');
    if (equals == std::string::npos || std::filesystem::exists(value, unreadable))
        to.compile.ref_files.emplace_back(value);
    else if (std::filesystem::is_directory(value.substr(equals + 1), unreadable))
        to.compile.ref_directories.emplace_back(value.substr(0, equals), value.substr(equals + 1));
    else
        throw std::invalid_argument{"what follows '=' must be a folder"};
}

void set_temp_dir(settings& to, text value) {
    if (std::error_code unreadable; !std::filesystem::is_directory(value, unreadable))
        throw std::invalid_argument{"must be a folder that exists"};
    to.run.temp_dir = value;
}

constexpr auto table = std::to_array<setting>({
    {"each", "", owner::request, "The schema describes each record",
     [](settings& to, text) { set_scope(to, schema_scope::each); }},
    {"as-array", "", owner::request, "The schema describes the array of all records",
     [](settings& to, text) { set_scope(to, schema_scope::as_array); }},
    {"at", "POINTER", owner::request, "Where the records' array is, such as /features; repeatable",
     [](settings& to, text value) { (to.run.at ? to.run.also_at.emplace_back() : to.run.at.emplace()) = value; }},
    {"records", "PATH", owner::request, "Which values are the records, such as $.pages[*].rows[*]; repeatable",
     [](settings& to, text value) { to.run.records.push_back(value); }},
    {"unique", "", owner::request, "No two records may be equal",
     [](settings& to, text) { to.run.unique = true; }},
    {"unique-by", "POINTER", owner::request, "No two records may be equal there; repeat for a compound key",
     [](settings& to, text value) { to.run.unique_by.push_back(value); }},
    {"ordered-by", "POINTER[:desc]", owner::request,
     "Records must be in this order; repeat for a compound key", add_order},
    {"min-items", "N", owner::request, "There must be at least N records",
     [](settings& to, text value) { to.run.min_items = parse_count(value); }},
    {"max-items", "N", owner::request, "There may be at most N records",
     [](settings& to, text value) { to.run.max_items = parse_count(value); }},
    {"input", "auto|json|ndjson|seq", owner::request,
     "How values are framed (default: auto, told by content)",
     [](settings& to, text value) {
         to.run.input = choose<input_format>(value, {{"auto", input_format::automatic},
                                                     {"json", input_format::json},
                                                     {"ndjson", input_format::ndjson},
                                                     {"seq", input_format::seq}});
     }},
    {"encoding", "NAME", owner::request, "For input that is not Unicode, such as windows-1252",
     [](settings& to, text value) { to.run.encoding = value; }},
    {"include", "GLOB", owner::request, "Also read these files in folders and archives; repeatable",
     [](settings& to, text value) { to.run.include.push_back(value); }},
    {"exclude", "GLOB", owner::request, "Pass over these files in folders and archives; repeatable",
     [](settings& to, text value) { to.run.exclude.push_back(value); }},
    {"unique-names", "", owner::request, "A member name repeated in one object is an error",
     [](settings& to, text) { to.run.unique_names = true; }},
    {"assert-formats", "", owner::request, "Check \"format\", which is otherwise only noted",
     [](settings& to, text) { to.compile.assert_formats = true; }},
    {"strict", "", owner::request, "Any warning makes the input count as not fully checked",
     [](settings& to, text) { to.run.strict = true; }},
    {"max-errors", "N", owner::request, "Print the first N errors, but count all",
     [](settings& to, text value) { to.max_errors = parse_count(value); }},
    {"fail-fast", "", owner::request, "Stop at the first error",
     [](settings& to, text) { to.fail_fast = true; }},
    {"engine", "auto|events", owner::request, "\"events\" turns the fast lane off",
     [](settings& to, text value) {
         to.run.engine = choose<engine>(value, {{"auto", engine::automatic}, {"events", engine::events}});
     }},

    {"dialect", "4|6|7|2019-09|2020-12|openapi-3.0", owner::schema,
     "For a schema without $schema, or with an unknown one",
     [](settings& to, text value) {
         to.compile.dialect = choose<dialect>(value, {{"4", dialect::draft4},
                                                      {"6", dialect::draft6},
                                                      {"7", dialect::draft7},
                                                      {"2019-09", dialect::draft2019_09},
                                                      {"2020-12", dialect::draft2020_12},
                                                      {"openapi-3.0", dialect::openapi_3_0}});
     }},
    {"ref", "FILE|DIR|URI_PREFIX=DIR", owner::schema, "Other schemas, by their $id or by location; repeatable",
     add_reference},

    {"memory", "SIZE", owner::limit, "Budget for uniqueness state; for serve, for all that requests hold (default: 1G)",
     [](settings& to, text value) { to.run.memory = parse_size(value); }},
    {"temp-dir", "DIR", owner::limit, "Where uniqueness state goes past the budget", set_temp_dir},
    {"max-depth", "N", owner::limit, "Deepest nesting (default: 1024)",
     [](settings& to, text value) { to.run.max_depth = parse_count(value); }},
    {"max-number-size", "SIZE", owner::limit, "Longest number (default: 64K)",
     [](settings& to, text value) { to.run.max_number_size = parse_size(value); }},
    {"max-string-size", "SIZE", owner::limit, "Longest string that must be held (default: 256M)",
     [](settings& to, text value) { to.run.max_string_size = parse_size(value); }},
    {"max-record-size", "SIZE", owner::limit, "Longest record that must be held (default: 256M)",
     [](settings& to, text value) { to.run.max_record_size = parse_size(value); }},
    {"max-input-size", "SIZE", owner::limit, "Longest input after decoding (default: none; 64G for serve)",
     [](settings& to, text value) { to.run.max_input_size = parse_size(value); }},
});

} // namespace

std::span<setting const> all_settings() {
    return table;
}

std::uint64_t parse_count(std::string_view text) {
    std::uint64_t count = 0;
    auto const [end, failure] = std::from_chars(text.data(), text.data() + text.size(), count);
    if (failure != std::errc{} || end != text.data() + text.size())
        throw std::invalid_argument{"must be a whole number, 0 or more"};
    return count;
}

std::uint64_t parse_size(std::string_view text) {
    std::size_t const digits = std::min(text.find_first_not_of("0123456789"), text.size());
    std::string unit{text.substr(digits)};
    std::ranges::transform(unit, unit.begin(),
                           [](unsigned char c) { return static_cast<char>(std::toupper(c)); });
    unsigned shift = 0;
    for (std::string const letter : {"", "K", "M", "G", "T"}) {
        if (digits != 0 && (unit == letter || unit == letter + "B" || (shift != 0 && unit == letter + "IB")))
            if (std::uint64_t const count = parse_count(text.substr(0, digits)); count <= UINT64_MAX >> shift)
                return count << shift;
        shift += 10;
    }
    throw std::invalid_argument{"must be a size such as 4096, 64K, 256M or 2G"};
}

unsigned parse_thread_count(std::string_view text) {
    std::uint64_t const count = parse_count(text);
    if (count == 0 || count > thread_limit)
        throw std::invalid_argument{"must be from 1 to " + std::to_string(thread_limit)};
    return static_cast<unsigned>(count);
}

unsigned default_thread_count() {
    return std::min(usable_cpus(), thread_limit);
}

} // namespace sluice::app
