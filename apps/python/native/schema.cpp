#include "schema.hpp"

#include <pthread.h>

#include "results.hpp"
#include "settings/settings.hpp"

namespace sluice::python {
namespace {

unsigned forks = 0;

/// `resolver` takes a URI, and gives a schema's text or None. `warnings` is filled also if this throws.
schema_handle compile_source(nb::handle source, bool is_file, app::settings const& chosen,
                             nb::handle base_uri, nb::callable const& resolver, nb::list& warnings) {
    std::string bundle;
    std::vector<std::string> files;
    compile_options options = chosen.compile;
    options.base_uri = to_string(base_uri);
    options.on_bundle = [&](std::string made) { bundle = std::move(made); };
    options.on_file = [&](std::filesystem::path const& file) {
        std::error_code has_no_folder;
        files.push_back(std::filesystem::absolute(file, has_no_folder));
    };
    options.on_warning = [&](std::string const& warning) {
        nb::gil_scoped_acquire const held;
        warnings.append(to_str(warning));
    };
    options.resolver = [&](std::string const& uri) {
        nb::gil_scoped_acquire const held;
        nb::object const text = resolver(to_str(uri));
        return text.is_none() ? std::nullopt : std::optional{to_string(text)};
    };
    held_bytes const given{source};
    without_gil const released;
    schema const rules = is_file ? compile_file(given.view(), options) : compile(given.view(), options);
    return {rules, std::move(bundle), std::move(files)};
}

schema_handle compile_bundled(nb::handle source) {
    std::string const bundle = to_string(source);
    without_gil const released;
    return {compile_bundle(bundle), bundle};
}

module_part const schema_part{[](nb::module_& module) {
    pthread_atfork(nullptr, nullptr, [] { ++forks; });
    nb::class_<schema_handle>(module, "Schema").def("bundle", [](schema_handle const& rules) {
        return to_bytes(rules.bundle());
    });
    module.def("compile", compile_source);
    module.def("compile_bundle", compile_bundled);
}};

} // namespace

unsigned fork_count() {
    return forks;
}

schema_handle::schema_handle(schema const& rules, std::string bundle, std::vector<std::string> files)
    : rules_{std::make_shared<schema const>(rules)}, bundle_{std::move(bundle)}, files_{std::move(files)} {}

std::shared_ptr<schema const> schema_handle::borrow() {
    if (fork_count_ != fork_count() && rules_.use_count() > 1)
        rules_ = std::make_shared<schema const>(compile_bundle(bundle_));
    fork_count_ = fork_count();
    return rules_;
}

} // namespace sluice::python
