#include "api/schema_access.hpp"
#include "compiler/compiler.hpp"
#include "compiler/documents.hpp"
#include "compiler/uri.hpp"

namespace sluice {

schema compile(std::string_view text, compile_options const& options) {
    return detail::schema_access::wrap(detail::compile_program(text, "schema", options));
}

schema compile_file(std::filesystem::path const& file, compile_options options) {
    std::string const text = detail::read_schema_file(file, options);
    if (options.base_uri.empty())
        options.base_uri = detail::file_uri(file);
    return detail::schema_access::wrap(detail::compile_program(text, file.string(), options));
}

} // namespace sluice
