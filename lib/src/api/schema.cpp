#include "api/access.hpp"
#include "compiler/compiler.hpp"
#include "compiler/uri.hpp"
#include "value/hashing.hpp"

namespace sluice {
namespace {

/// Both a file's name and a fragment may hold `#`, so the longest name that is a file's wins.
std::size_t fragment_start(std::string const& name) {
    std::error_code unreadable;
    for (std::size_t end = name.size(); end != std::string::npos && end != 0; end = name.rfind('#', end - 1))
        if (auto const status = std::filesystem::status(name.substr(0, end), unreadable);
            std::filesystem::exists(status) && !std::filesystem::is_directory(status))
            return end;
    return name.size();
}

schema compile_main(detail::main_schema given, compile_options const& options) {
    detail::schema_bundle bundle{options.dialect, options.assert_formats, options.base_uri};
    if (options.on_bundle)
        given.recorded = &bundle;
    schema compiled =
        detail::access::wrap(detail::compile_program(given, options, detail::hasher::of_process()));
    if (options.on_bundle)
        options.on_bundle(bundle.serialize());
    return compiled;
}

} // namespace

bool schema::has_unasserted_formats() const {
    return compiled_->has_unasserted_formats;
}

schema compile(std::string_view text, compile_options const& options) {
    return compile_main({text}, options);
}

schema compile_file(std::filesystem::path const& file, compile_options options) {
    std::string const name = file.native().substr(0, fragment_start(file.native()));
    if (options.on_file)
        options.on_file(name);
    std::string const text = detail::read_schema_file(name);
    std::string const fragment = file.native().substr(name.size());
    std::size_t const base_size = std::min(options.base_uri.find('#'), options.base_uri.size());
    if (!fragment.empty())
        options.base_uri.erase(base_size).append(fragment);
    if (base_size == 0)
        options.base_uri.insert(0, detail::file_uri(name));
    return compile_main({text, name, name}, options);
}

schema compile_bundle(std::string_view bundle) {
    return detail::access::wrap(detail::compile_program(bundle, detail::hasher::of_process()));
}

} // namespace sluice
