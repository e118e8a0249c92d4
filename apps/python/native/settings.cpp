// The command line's table of options, for `sluice._options` to fill.

#include "settings/settings.hpp"

#include <algorithm>

#include "schema.hpp"

namespace sluice::python {
namespace {

/// The name, the value's name and whether it repeats, of each option.
nb::list describe_settings() {
    nb::list rows;
    for (app::setting const& known : app::all_settings())
        rows.append(
            nb::make_tuple(std::string{known.name}, std::string{known.value_name}, known.is_repeatable()));
    return rows;
}

void apply_setting(app::settings& to, std::string const& name, nb::handle value) {
    if (name == "threads") {
        to.run.threads = app::parse_thread_count(to_string(value));
        return;
    }
    auto const known = std::ranges::find(app::all_settings(), name, &app::setting::name);
    if (known == app::all_settings().end())
        throw std::invalid_argument{"is not an option"};
    known->apply(to, to_string(value));
}

module_part const settings_part{[](nb::module_& module) {
    nb::class_<app::settings>(module, "Settings")
        .def(nb::init<>())
        .def("apply", apply_setting)
        .def("check", [](app::settings const& options) {
            validator{compile("true"), options.run}.stop();
        });
    module.def("describe_settings", describe_settings);
    module.def("default_thread_count", app::default_thread_count);
}};

} // namespace
} // namespace sluice::python
