#pragma once

#include <map>
#include <string>

#include <sluice/schema.hpp>

#include "syntax/tree.hpp"

namespace sluice::detail {

struct document {
    std::string uri;   ///< Where it was found.
    std::string label; ///< What goes before `#` in its locations: nothing for the main schema.
    std::string name;  ///< What goes before a line number in messages.
    tree root;

    /// `FILE:LINE:COLUMN: LOCATION: text`, safe on a terminal.
    [[nodiscard]] std::string remark(tree const& value, std::string_view location,
                                     std::string_view text) const;
};

/// The bytes of a schema file. Throws `schema_error`.
std::string read_schema_file(std::filesystem::path const& file, compile_options const& options);

/// Finds and parses schema documents, wherever the options say they are. Its members throw `schema_error`.
class document_store {
public:
    /// `name` is what messages call the main schema.
    document_store(std::string_view main_text, std::string const& name, compile_options const& options);

    [[nodiscard]] document const& main() const { return *main_; }
    [[nodiscard]] std::vector<document const*> const& listed() const { return listed_; }

    /// Null if there is none at the URI.
    document const* find(std::string const& uri);

private:
    document& add(std::string const& uri, std::string_view bytes, std::string const& name);
    document const* add_file(std::string const& uri, std::filesystem::path const& file);
    [[nodiscard]] std::optional<std::filesystem::path> mapped_file(std::string const& uri) const;

    compile_options const& options_;
    std::map<std::string, document> documents_;
    document* main_ = nullptr;
    std::vector<document const*> listed_; ///< From `ref_files`.
};

} // namespace sluice::detail
