#pragma once

#include <map>

#include <sluice/schema.hpp>

namespace sluice::detail {

/// Every option and document that a compilation used, so that it can be repeated on another machine.
struct schema_bundle {
    struct source {
        std::string name;
        std::string bytes;
        std::vector<std::string> linked_uris;
    };
    struct answer {
        std::string document_uri;
        bool is_inner_id = false;
    };

    std::optional<sluice::dialect> dialect = {};
    bool assert_formats = false;
    std::string base_uri = {};
    std::map<std::string, source> documents = {}; ///< By their URIs.
    std::vector<std::string> listed_uris = {};
    std::map<std::string, answer> answers = {}; ///< By the URI that was asked for.

    [[nodiscard]] std::string serialize() const;

    // These throw `schema_error`.
    [[nodiscard]] source const& document_at(std::string const& uri) const;
    static schema_bundle parse(std::string_view bytes);
};

} // namespace sluice::detail
