#pragma once

#include <algorithm>
#include <cstdlib>
#include <random>
#include <string>

#include <boost/json/value.hpp>
#include <sluice/schema.hpp>

namespace testing {

/// How many seeds the property tests try.
inline unsigned seed_count() {
    char const* const given = std::getenv("SLUICE_SEEDS");
    return given != nullptr ? static_cast<unsigned>(std::stoul(given)) : 1500;
}

/// Small schemas and values over so few names and numbers that they often meet. Schemas are of 2020-12,
/// unless a draft is asked for.
class generator {
public:
    explicit generator(unsigned seed) : random_{seed} {}

    boost::json::value schema();
    boost::json::value value(int depth = 3);
    /// Groups and conditions as published schemas have them, and values that come near to meeting them.
    boost::json::value alternatives();
    /// Such a group or condition under `not`, where a false failure would be a wrong "valid".
    boost::json::value negated_alternatives();
    boost::json::value tagged_value(int depth = 2);
    /// Either kind or nested tags, with the rarer keywords too. It names no draft, and has formats to assert.
    boost::json::value wide_schema(sluice::dialect draft);
    boost::json::value wide_value();
    sluice::dialect any_draft() { return static_cast<sluice::dialect>(std::min<std::size_t>(below(8), 4)); }
    /// The value as one line, in any of its spellings.
    std::string spell(boost::json::value const& value);

    /// From now on, some strings, names, numbers and gaps are longer than the parser's buffers.
    void allow_long_tokens() { has_long_tokens_ = true; }
    /// From now on, `spell` gives some objects a name twice.
    void allow_repeated_names() { has_repeated_names_ = true; }
    /// The inside of a JSON string of about that size, with escapes and characters of every length.
    std::string long_string_inside(std::size_t size);

    std::size_t below(std::size_t limit) { return random_() % limit; }

private:
    template <class Item>
    Item pick(std::initializer_list<Item> items) {
        return items.begin()[below(items.size())];
    }
    char const* name() { return pick({"a", "b", "c", "ab", "é"}); }

    /// A reference is allowed only below a member or an item, so that no cycle is left without input.
    boost::json::value subschema(int depth, bool may_refer);
    boost::json::value subschemas(int depth, bool may_refer);
    boost::json::value tagged_branch(int depth, bool may_refer);
    void add_value_rule(boost::json::object& schema);
    void add_object_rule(boost::json::object& schema, int depth, bool may_refer);
    void add_array_rule(boost::json::object& schema, int depth);
    void add_applicator(boost::json::object& schema, int depth, bool may_refer);

    // alternatives.cpp
    boost::json::value tag_rule();
    boost::json::value member_rule(int depth);
    boost::json::object tag_test();
    boost::json::object branch(int depth);
    void add_alternatives(boost::json::object& schema, int depth);

    // wide_schemas.cpp
    boost::json::value nested_tag_value(int depth);
    boost::json::object nested_tag_test(int depth);
    boost::json::object nested_tag_groups();
    void add_wide_members(boost::json::object& schema);
    void add_rare_keywords(boost::json::object& schema, bool is_below);
    void add_dynamic_scopes(boost::json::object& root);

    std::string spell_string(std::string_view text);

    bool is_long() { return has_long_tokens_ && below(24) == 0; }
    std::size_t long_size() { return pick<std::size_t>({250, 4090, 9000}) + below(16); }

    std::mt19937 random_;
    bool has_long_tokens_ = false;
    bool has_repeated_names_ = false;
    bool keeps_integers_plain_ = false; ///< In draft 4, `1.0` is no integer.
};

} // namespace testing
