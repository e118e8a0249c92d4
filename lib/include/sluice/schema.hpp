#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace sluice {

namespace detail {
struct compiled_schema;
struct access;
} // namespace detail

enum class dialect : std::uint8_t { draft4, draft6, draft7, draft2019_09, draft2020_12, openapi_3_0 };

/// The callbacks are called only while compiling, on the calling thread.
struct compile_options {
    /// For a schema whose `$schema` is absent or leads to no known draft. By default, the newest draft in
    /// which it is well formed.
    std::optional<sluice::dialect> dialect = {};
    bool assert_formats = false;
    /// Where the schema's text stands. References may read files only if this is a `file:` URI.
    /// A fragment, such as `#/$defs/item`, makes that part the root.
    std::string base_uri = {};
    /// Other schemas, found by their `$id` or their location. A folder stands for all the schemas under it.
    std::vector<std::filesystem::path> ref_files = {};
    /// Each folder holds the schemas whose URIs start with its prefix.
    std::vector<std::pair<std::string, std::filesystem::path>> ref_directories = {};
    /// Gives the text of the schema at a URI, or nothing. Sluice itself never uses a network.
    std::function<std::optional<std::string>(std::string const& uri)> resolver = {};
    /// Hears of each file that is read.
    std::function<void(std::filesystem::path const& file)> on_file = {};
    /// Hears of probable mistakes, such as a misspelled keyword: one line for each kind.
    std::function<void(std::string const& warning)> on_warning = {};
    /// Is given the schema, its options and all that it refers to, as bytes for `compile_bundle`.
    std::function<void(std::string bundle)> on_bundle = {};
};

/// The schema cannot be used. `what()` names the place and the cause.
class schema_error : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

/// A compiled schema. It is immutable and cheap to copy, and any number of threads may use it at once.
class schema {
public:
    // Moving copies, so that no schema is ever empty.
    schema(schema const&) = default;
    schema& operator=(schema const&) = default;
    ~schema() = default;

    /// Whether it has a `format` that is not checked, and would be under `assert_formats`.
    [[nodiscard]] bool has_unasserted_formats() const;

private:
    friend struct detail::access;
    explicit schema(std::shared_ptr<detail::compiled_schema const> compiled)
        : compiled_{std::move(compiled)} {}

    std::shared_ptr<detail::compiled_schema const> compiled_;
};

/// Compiles a schema in JSON or YAML, which need not outlive the call. Throws `schema_error`.
schema compile(std::string_view text, compile_options const& options = {});

/// Compiles a file, whose location is the base of its references. `api.yaml#/components/schemas/Order`
/// names a part of one. Throws `schema_error`.
schema compile_file(std::filesystem::path const& file, compile_options options = {});

/// Compiles the same schema again, and reads no file. A bundle is for the version of Sluice that made it.
/// Throws `schema_error`.
schema compile_bundle(std::string_view bundle);

} // namespace sluice
