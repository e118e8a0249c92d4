#pragma once

#include <map>
#include <string>

#include "compiler/bundle.hpp"
#include "compiler/schema_files.hpp"
#include "syntax/tree.hpp"

namespace sluice::detail {

struct document {
    std::string uri;   ///< Where the document was found.
    std::string label; ///< What goes before `#` in its locations: nothing for the main schema.
    std::string name;  ///< What goes before a line number in messages.
    tree root;
    /// The URIs that symbolic links give the file. A relative reference is tried against each.
    std::vector<std::string> linked_uris = {};
    std::string bytes = {}; ///< Kept only for a bundle.

    /// The document's `$self` (OpenAPI 3.2), or else `uri`.
    [[nodiscard]] std::string base_uri() const;

    /// `FILE:LINE:COLUMN: #POINTER: text`, safe on a terminal.
    [[nodiscard]] std::string diagnostic(tree const& value, std::string_view pointer,
                                         std::string_view text) const;
    [[noreturn]] void refuse(tree const& value, std::string_view pointer, std::string_view cause) const {
        throw schema_error{diagnostic(value, pointer, cause)};
    }
};

/// The schema that compiling starts from.
struct main_schema {
    std::string_view text;
    std::string name = "schema"; ///< What messages call it.
    std::filesystem::path file = {};
    schema_bundle* recorded = nullptr;       ///< Is given each document that is used.
    schema_bundle const* replayed = nullptr; ///< Stands in for the text, and for all files and resolvers.
};

/// Finds and parses schema documents, wherever the options say they are. Its members throw `schema_error`.
class document_store {
public:
    document_store(main_schema const& given, compile_options const& options);

    [[nodiscard]] compile_options const& options() const { return options_; }
    [[nodiscard]] document const& main() const { return *main_; }
    /// The files that `ref_files` names one by one.
    [[nodiscard]] std::vector<document const*> const& listed() const { return listed_; }

    /// The document at the URI, or one in a listed folder that has a schema with that id. Null if none.
    document const* find(std::string const& uri);

    /// Whether `uri` is the id of a schema below the root of `found`.
    [[nodiscard]] bool has_inner_id(document const& found, std::string const& uri) const;

    /// The error of the first file in a listed folder that is named like a schema but is none. May be empty.
    [[nodiscard]] std::string const& first_unreadable() const { return first_unreadable_; }

private:
    document& add(std::string const& uri, std::string_view bytes, std::string const& name,
                  std::size_t max_size = max_schema_size);
    document& add_file(std::filesystem::path const& file, std::string const& name,
                       std::size_t max_size = max_schema_size);
    document& add_replayed(std::string const& uri);
    void record(document const& used);
    document const* search(std::string const& uri);
    document const* find_mapped(std::string const& uri);
    document const* find_in_folders(std::string const& uri);
    void scan_folder(std::filesystem::path const& folder);
    void announce(std::filesystem::path const& file) const;

    compile_options const& options_;
    schema_bundle* recorded_;
    schema_bundle const* replayed_;
    std::map<std::string, document> documents_;
    document* main_ = nullptr;
    std::vector<document const*> listed_;
    std::vector<std::filesystem::path> unscanned_folders_;
    std::multimap<std::string, std::pair<document const*, tree const*>> ids_in_folders_;
    std::string first_unreadable_;
};

} // namespace sluice::detail
