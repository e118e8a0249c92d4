#include "schema.hpp"

#include <pthread.h>

#include "results.hpp"
#include "settings/settings.hpp"

namespace sluice::python {
namespace {

unsigned forks = 0;

/// `resolver`, unless it is None, takes a URI and gives a schema's text or None. `warnings` is filled also if
/// this throws.
schema_handle compile_source(nb::handle source, bool is_file, app::settings const& settings,
                             nb::handle base_uri, nb::handle resolver, nb::list& warnings) {
    std::string bundle;
    std::vector<std::string> files;
    std::vector<std::string> lines;
    compile_options options = settings.compile;
    options.base_uri = to_string(base_uri);
    options.on_bundle = [&](std::string made) { bundle = std::move(made); };
    options.on_file = [&](std::filesystem::path const& file) {
        std::error_code has_no_folder;
        files.push_back(std::filesystem::absolute(file, has_no_folder));
    };
    options.on_warning = [&](std::string const& warning) { lines.push_back(warning); };
    held_bytes const given{source};
    std::optional<schema> rules;
    std::exception_ptr refusal;
    try {
        without_gil const released;
        if (!resolver.is_none())
            options.resolver = [&](std::string const& uri) { return released.call(resolver, uri); };
        rules = is_file ? compile_file(given.view(), options) : compile(given.view(), options);
    } catch (schema_error const&) {
        refusal = std::current_exception();
    }
    for (std::string const& line : lines)
        warnings.append(to_str(line));
    if (refusal)
        std::rethrow_exception(refusal);
    return {rules.value(), std::move(bundle), std::move(files)};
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
    module.def("compile", compile_source, nb::arg(), nb::arg(), nb::arg(), nb::arg(), nb::arg().none(),
               nb::arg());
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
