#include "results.hpp"

#include <boost/json/parse.hpp>

namespace sluice::python {
namespace {

nb::object error_line(nb::handle found) {
    error shown;
    shown.file = to_string(found.attr("file"));
    shown.line = nb::cast<std::uint64_t>(found.attr("line"));
    shown.column = nb::cast<std::uint64_t>(found.attr("column"));
    shown.path = to_string(found.attr("path"));
    shown.code = to_string(found.attr("code"));
    shown.message = to_string(found.attr("message"));
    std::string line;
    append_text(line, shown);
    return to_str(line);
}

module_part const results_part{[](nb::module_& module) { module.def("error_line", error_line); }};

} // namespace

std::string_view well_formed(std::string_view text, std::string& scratch) {
    unsigned char all_bits = 0;
    for (char const byte : text)
        all_bits |= static_cast<unsigned char>(byte);
    if (all_bits < 0x80 || printable(text) == text)
        return text;
    error carrier;
    carrier.message = text;
    scratch.clear();
    append_json(scratch, carrier);
    boost::json::string const parsed = boost::json::parse(scratch).at("message").as_string();
    scratch.assign(parsed.data(), parsed.size());
    return scratch;
}

nb::object to_str(std::string_view text) {
    std::string scratch;
    std::string_view const sound = well_formed(text, scratch);
    return nb::str{sound.data(), sound.size()};
}

nb::dict to_dict(summary const& totals) {
    nb::list faults;
    for (fault_group const& group : totals.faults)
        faults.append(nb::make_tuple(to_str(group.path), to_str(group.code), to_str(group.member),
                                     group.count, to_str(group.first_file), group.first_line));
    nb::list warnings;
    for (std::string const& warning : totals.warnings)
        warnings.append(to_str(warning));
    nb::dict fields;
    fields["valid"] = totals.valid;
    fields["complete"] = totals.complete;
    fields["unchecked"] = totals.unchecked;
    fields["records"] = totals.records;
    fields["invalid_records"] = totals.invalid_records;
    fields["error_count"] = totals.errors;
    fields["bytes"] = totals.bytes;
    fields["faults"] = faults;
    fields["warnings"] = warnings;
    return fields;
}

} // namespace sluice::python
