#include "serve/metrics.hpp"

#include <algorithm>

#include <fmt/format.h>

namespace sluice::app {
namespace {

std::string label_value(std::string_view text) {
    std::string escaped;
    for (char const c : printable(text))
        escaped.append(c == '\\' || c == '"' ? "\\" : "").push_back(c);
    return escaped;
}

std::string heading(std::string_view name, std::string_view type, std::string_view help) {
    return fmt::format("# HELP sluice_{0} {2}\n# TYPE sluice_{0} {1}\n", name, type, help);
}

} // namespace

void metrics::add_schema(std::string const& name) {
    std::scoped_lock const lock{mutex_};
    schemas_.try_emplace(name);
}

void metrics::count_response(unsigned status) {
    std::scoped_lock const lock{mutex_};
    ++responses_[status];
}

void metrics::count_validation(std::string const& schema_name, summary const& totals) {
    std::scoped_lock const lock{mutex_};
    schema_counts& counts = schemas_.at(schema_name);
    ++(totals.valid ? counts.valid : counts.invalid);
    counts.records += totals.records;
    counts.invalid_records += totals.invalid_records;
    counts.errors += totals.errors;
    counts.bytes += totals.bytes;
}

std::string metrics::text(std::size_t connections, memory_pool const& memory) const {
    std::scoped_lock const lock{mutex_};
    std::string out = heading("requests_total", "counter", "Requests answered, by status.");
    for (auto const& [status, count] : responses_)
        out += fmt::format("sluice_requests_total{{status=\"{}\"}} {}\n", status, count);
    auto const add_series = [&](std::string_view name, std::string_view more_labels,
                                std::uint64_t schema_counts::*field) {
        for (auto const& [schema_name, counts] : schemas_)
            out += fmt::format("sluice_{}{{schema=\"{}\"{}}} {}\n", name, label_value(schema_name),
                               more_labels, counts.*field);
    };
    auto const add_counter = [&](std::string_view name, std::string_view help,
                                 std::uint64_t schema_counts::*field) {
        out += heading(name, "counter", help);
        add_series(name, "", field);
    };
    out += heading("validations_total", "counter", "Uploads checked, by verdict.");
    add_series("validations_total", R"(,result="valid")", &schema_counts::valid);
    add_series("validations_total", R"(,result="invalid")", &schema_counts::invalid);
    add_counter("records_total", "Records checked.", &schema_counts::records);
    add_counter("invalid_records_total", "Records found invalid.", &schema_counts::invalid_records);
    add_counter("errors_total", "Errors found.", &schema_counts::errors);
    add_counter("bytes_total", "Decoded bytes checked.", &schema_counts::bytes);
    out += heading("connections", "gauge", "Open connections.") +
           fmt::format("sluice_connections {}\n", connections);
    std::uint64_t const used = memory.used();
    out += heading("memory_bytes", "gauge", "What requests hold of --memory.") +
           fmt::format("sluice_memory_bytes {}\n", used);
    return out + heading("uniqueness_bytes", "gauge", "Memory held for uniqueness.") +
           fmt::format("sluice_uniqueness_bytes {}\n", used - std::min(used, memory.leased()));
}

} // namespace sluice::app
