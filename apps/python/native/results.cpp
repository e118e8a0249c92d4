#include "results.hpp"

#include <algorithm>

#include <boost/json/parse.hpp>

namespace sluice::python {
namespace {

/// One field of errors in turn. It often repeats, and then the errors share one object.
class field_converter {
public:
    nb::object const& operator()(std::string const& text) {
        if (!last_ || text != last_text_) {
            last_ = to_str(text);
            last_text_ = text;
        }
        return last_;
    }

private:
    std::string last_text_;
    nb::object last_;
};

/// The fields of `sluice.Error`, for up to `count` errors from `start` on.
nb::list error_rows(error_list const& list, std::size_t start, std::size_t count) {
    std::array<field_converter, 9> text;
    nb::list rows;
    for (std::size_t index = start; index < std::min(start + count, list.errors.size()); ++index) {
        error const& found = list.errors[index];
        rows.append(nb::make_tuple(text[0](found.file), found.line, found.column, found.offset, found.record,
                                   text[1](found.path), text[2](found.pointer), text[3](found.code),
                                   text[4](found.keyword), text[5](found.schema_location),
                                   text[6](found.message), text[7](found.expected), text[8](found.got),
                                   found.indices));
    }
    return rows;
}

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

module_part const results_part{[](nb::module_& module) {
    nb::class_<error_list>(module, "ErrorList")
        .def("__len__", [](error_list const& list) { return list.errors.size(); })
        .def("rows", error_rows);
    module.def("error_line", error_line);
}};

} // namespace

std::string_view well_formed(std::string const& text, std::string& scratch) {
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

nb::object to_str(std::string const& text) {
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
