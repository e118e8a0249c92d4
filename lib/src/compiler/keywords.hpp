#pragma once
// Every keyword of every draft. The table decides what is well formed, and the meta-schemas are made from it.

#include <cstdint>
#include <span>
#include <string_view>

#include <sluice/schema.hpp>

namespace sluice::detail {

/// In order of age.
enum class draft : std::uint8_t { draft4, draft6, draft7, draft2019_09, draft2020_12 };

/// A set of vocabularies, as 2020-12 divides them.
using vocabulary_set = std::uint16_t;

namespace vocabulary {
inline constexpr vocabulary_set core = 1U << 0U;
inline constexpr vocabulary_set applicator = 1U << 1U;
inline constexpr vocabulary_set unevaluated = 1U << 2U;
inline constexpr vocabulary_set validation = 1U << 3U;
inline constexpr vocabulary_set meta_data = 1U << 4U;
inline constexpr vocabulary_set format = 1U << 5U;
inline constexpr vocabulary_set content = 1U << 6U;
inline constexpr vocabulary_set standard = (1U << 7U) - 1;
inline constexpr vocabulary_set format_assertion = 1U << 7U;
inline constexpr vocabulary_set unique_keys = 1U << 8U;
inline constexpr vocabulary_set ordering = 1U << 9U;
inline constexpr vocabulary_set array_ext = unique_keys | ordering;
/// What OpenAPI 3.0 and Swagger 2.0 both change in draft 4.
inline constexpr vocabulary_set old_openapi = 1U << 10U;
inline constexpr vocabulary_set nullable = 1U << 11U;   ///< OpenAPI 3.0's.
inline constexpr vocabulary_set x_nullable = 1U << 12U; ///< Swagger 2.0's name for `nullable`.
} // namespace vocabulary

/// What a keyword's value must look like.
enum class form : std::uint8_t {
    anything,
    boolean,
    string,
    number,
    positive_number,
    count,
    array,
    distinct_values,
    types,
    names,
    some_names,
    names_by_name,
    regex,
    reference,
    identifier,
    anchor,
    old_anchor,
    vocabularies,
    schema,
    schema_or_boolean,
    schemas,
    schema_or_schemas,
    schemas_by_name,
    schemas_by_regex,
    dependencies,
    pointers,
    specifiers,
};

struct keyword_entry {
    std::string_view name;
    form value;
    vocabulary_set vocabulary;
    draft first = draft::draft4;
    draft last = draft::draft2020_12;

    [[nodiscard]] bool is_in(draft version) const { return first <= version && version <= last; }
    /// Whether the keyword can change a verdict.
    [[nodiscard]] bool constrains() const;
};

/// A name has several entries if its form changed between drafts.
std::span<keyword_entry const> keyword_entries();

/// A draft, and the vocabularies in force.
struct dialect_rules {
    draft version = draft::draft2020_12;
    vocabulary_set vocabularies = vocabulary::standard | vocabulary::array_ext;
    /// OpenAPI said only in 3.0.3 that `nullable` needs `type`. Documents for earlier versions put it
    /// beside `allOf`, `anyOf` and `oneOf` instead, and their data has the nulls.
    bool has_untyped_nullable = false;

    /// Null if the name means nothing here. The array-ext keywords mean something everywhere.
    [[nodiscard]] keyword_entry const* find(std::string_view name) const;
    [[nodiscard]] std::string_view id_keyword() const { return version == draft::draft4 ? "id" : "$id"; }
    [[nodiscard]] bool ref_hides_siblings() const { return version <= draft::draft7; }
    /// OpenAPI 3.0 or Swagger 2.0.
    [[nodiscard]] bool is_old_openapi() const { return (vocabularies & vocabulary::old_openapi) != 0; }
    [[nodiscard]] std::string_view nullable_keyword() const {
        return (vocabularies & vocabulary::x_nullable) != 0 ? "x-nullable" : "nullable";
    }
    /// Whether the keyword only describes, so that a schema can do without it.
    [[nodiscard]] bool is_annotation(keyword_entry const& entry) const;
    [[nodiscard]] std::string_view name() const;
};

/// Gives the newest draft if no dialect is named.
dialect_rules rules_of(std::optional<dialect> named);

inline constexpr dialect_rules swagger_rules{draft::draft4, vocabulary::standard | vocabulary::old_openapi |
                                                                vocabulary::x_nullable};

/// Whether any dialect has a keyword of that name.
bool is_keyword(std::string_view name);

/// Whether the keyword's value is data, in which `$id` means nothing.
bool holds_data(std::string_view name);

/// Whether the name is a rule of MongoDB, Ajv, Kubernetes or draft 3, which no dialect of ours has.
bool is_foreign_rule(std::string_view name);

std::string_view name_of(draft version);

/// The keyword that `name` is probably a misspelling of, or nothing.
std::string_view keyword_meant_by(std::string_view name);

} // namespace sluice::detail
