#include <fmt/format.h>
#include <sluice/error.hpp>

#include "value/json_text.hpp"

namespace sluice {
namespace {

void append_number(std::string& out, std::string_view before, std::uint64_t number) {
    fmt::format_int const digits{number};
    out += before;
    out.append(digits.data(), digits.size());
}

void append_string(std::string& out, std::string_view before, std::string_view text) {
    out += before;
    detail::append_quoted(out, text);
}

} // namespace

void append_text(std::string& out, error const& fault, colour style) {
    auto const paint = [&](std::string_view code) {
        if (style == colour::on)
            out += code;
    };
    paint("\x1B[1m");
    detail::append_printable(out, fault.file);
    append_number(out, fault.file.empty() ? "" : ":", fault.line);
    append_number(out, ":", fault.column);
    paint("\x1B[0m");
    out += ": ";
    if (!fault.path.empty()) {
        paint("\x1B[36m");
        detail::append_printable(out, fault.path);
        paint("\x1B[0m");
        out += ": ";
    }
    detail::append_printable(out, fault.message);
    out += ' ';
    paint("\x1B[31m");
    out += '[';
    detail::append_printable(out, fault.code);
    out += ']';
    paint("\x1B[0m");
}

void append_json(std::string& out, error const& fault) {
    append_string(out, R"({"type":"error","file":)", fault.file);
    append_number(out, R"(,"line":)", fault.line);
    append_number(out, R"(,"column":)", fault.column);
    append_number(out, R"(,"offset":)", fault.offset);
    if (fault.record)
        append_number(out, R"(,"record":)", *fault.record);
    else
        out += R"(,"record":null)";
    append_string(out, R"(,"path":)", fault.path);
    append_string(out, R"(,"pointer":)", fault.pointer);
    append_string(out, R"(,"code":)", fault.code);
    append_string(out, R"(,"keyword":)", fault.keyword);
    append_string(out, R"(,"schema_location":)", fault.schema_location);
    append_string(out, R"(,"message":)", fault.message);
    append_string(out, R"(,"expected":)", fault.expected);
    append_string(out, R"(,"got":)", fault.got);
    if (!fault.indices.empty())
        out += fmt::format(R"(,"indices":[{}])", fmt::join(fault.indices, ","));
    out += '}';
}

void append_json(std::string& out, summary const& totals) {
    out += fmt::format(
        R"({{"type":"summary","valid":{},"complete":{},"records":{},"invalid_records":{},"errors":{},"bytes":{},"faults":[)",
        totals.valid, totals.complete, totals.records, totals.invalid_records, totals.errors, totals.bytes);
    for (fault_group const& group : totals.faults) {
        append_string(out, &group == totals.faults.data() ? R"({"path":)" : R"(,{"path":)", group.path);
        append_string(out, R"(,"code":)", group.code);
        if (!group.member.empty())
            append_string(out, R"(,"member":)", group.member);
        append_number(out, R"(,"count":)", group.count);
        append_number(out, R"(,"first_line":)", group.first_line);
        out += '}';
    }
    out += "]}";
}

std::string printable(std::string_view text) {
    std::string out;
    detail::append_printable(out, text);
    return out;
}

} // namespace sluice
