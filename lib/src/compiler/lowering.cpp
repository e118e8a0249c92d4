#include "compiler/lowering.hpp"

#include "compiler/forms.hpp"
#include "compiler/openapi.hpp"
#include "value/json_text.hpp"

namespace sluice::detail {
namespace {

class lowering {
public:
    lowering(tree const& schema, subschema_info const& at, lowering_context const& context, node& out)
        : schema_{schema}, at_{at}, context_{context}, rules_{at.owner->rules}, out_{out} {}

    void run() {
        lower_values();
        lower_bound(keyword::minimum, keyword::exclusive_minimum);
        lower_bound(keyword::maximum, keyword::exclusive_maximum);
        lower_number(keyword::multiple_of, keyword::multiple_of);
        lower_strings();
        lower_object();
        lower_dependencies();
        lower_items();
        lower_array_keys();
        lower_edges();
        lower_untyped_nullable();
        if (tree const* const message = typed_member(schema_, "errorMessage", kind::string))
            out_.message = message->text;
    }

private:
    [[nodiscard]] tree const* find(std::string_view name) const {
        tree const* const member = schema_.find(name);
        return member != nullptr && effective_keyword(schema_, *member, rules_) != nullptr ? member : nullptr;
    }
    [[nodiscard]] std::span<tree const> children(std::string_view name) const {
        tree const* const member = find(name);
        return member != nullptr ? member->children : std::span<tree const>{};
    }
    [[nodiscard]] bool is_set(std::string_view name) const {
        tree const* const flag = find(name);
        return flag != nullptr && flag->is_true();
    }
    [[nodiscard]] node const* subschema(std::string_view name) const {
        tree const* const member = find(name);
        return member != nullptr ? context_.node_of(*member) : nullptr;
    }
    [[nodiscard]] std::uint64_t count(std::string_view name, std::uint64_t otherwise) {
        tree const* const member = find(name);
        if (member == nullptr)
            return otherwise;
        if (!member->number.whole_part())
            out_.huge_counts.push_back({keyword_named(name), member->number, member->text});
        return member->number.whole_part().value_or(unbounded);
    }

    [[nodiscard]] std::shared_ptr<pattern const> regex(std::string const& source, tree const& value,
                                                       std::string const& pointer) const {
        auto& shared = context_.patterns[source];
        try {
            if (!shared)
                shared = std::make_shared<pattern const>(source, pattern_syntax::lenient);
        } catch (pattern_error const& error) {
            at_.refuse(value, pointer, "the pattern is refused, because " + std::string{error.what()});
        }
        return shared;
    }

    void lower_values() {
        if (tree const* const type = find("type")) {
            out_.values.kinds = kinds_named(type->text, rules_.version);
            for (tree const& name : type->children)
                out_.values.kinds |= kinds_named(name.text, rules_.version);
            if (is_set(rules_.nullable_keyword()))
                out_.values.kinds |= kind::null;
        }
        hasher const& hashes = *context_.compiled.hashes;
        if (tree const* const values = find("enum"))
            out_.values.sets.push_back({keyword::enumeration, value_set{values->children, hashes}});
        if (tree const* const value = find("const"))
            out_.values.sets.push_back({keyword::constant, value_set{{value, 1}, hashes}});
    }

    void lower_number(keyword word, keyword written_as) {
        if (tree const* const value = find(name_of(written_as)); value != nullptr && value->is(kind::number))
            out_.values.numbers.push_back({word, value->number, value->text});
    }

    void lower_bound(keyword inclusive, keyword exclusive) {
        tree const* const flag = find(name_of(exclusive));
        if (flag != nullptr && flag->is(kind::boolean) && find(name_of(inclusive)) == nullptr &&
            (flag->is_true() || !rules_.is_old_openapi()))
            at_.refuse(*flag, "needs \"" + std::string{name_of(inclusive)} + "\" beside it");
        lower_number(flag != nullptr && flag->is_true() ? exclusive : inclusive, inclusive);
        lower_number(exclusive, exclusive);
    }

    void lower_strings() {
        out_.values.length = {count("minLength", 0), count("maxLength", unbounded)};
        if (tree const* const source = find("pattern"))
            out_.values.regex = regex(source->text, *source, "/pattern");
        bool const must_assert = (rules_.vocabularies & vocabulary::format_assertion) != 0;
        tree const* const name = find("format");
        if (name == nullptr)
            return;
        string_format const* const format = find_format(name->text);
        if (!must_assert && !context_.options.assert_formats) {
            context_.compiled.has_unasserted_formats |= format != nullptr;
            return;
        }
        out_.values.format = format;
        if (format != nullptr)
            return;
        std::string const unknown = "the format " + in_quotes(name->text) + " is unknown";
        if (must_assert)
            at_.refuse(*name, unknown);
        context_.warnings.add(warning_kind::unknown_format, *name, name->text,
                              at_.diagnostic(*name, "/format", unknown + ", and is not checked"));
    }

    void lower_object() {
        object_rules& object = out_.object;
        for (tree const& member : children("properties")) {
            std::uint32_t const number = object.mention(member.name);
            object.properties[number] = context_.node_of(member);
        }
        for (tree const& member : children("patternProperties"))
            object.patterns.push_back(
                {regex(member.name, member, "/patternProperties"), context_.node_of(member)});
        for (tree const& name : children("required"))
            object.required.push_back(object.mention(name.text));
        object.additional = subschema("additionalProperties");
        object.unevaluated = subschema("unevaluatedProperties");
        object.property_names = subschema("propertyNames");
        object.size = {count("minProperties", 0), count("maxProperties", unbounded)};
    }

    void lower_dependencies() {
        for (keyword const word :
             {keyword::dependencies, keyword::dependent_required, keyword::dependent_schemas}) {
            for (tree const& rule : children(name_of(word))) {
                std::uint32_t const trigger = out_.object.mention(rule.name);
                if (!rule.is(kind::array))
                    out_.edges.push_back({role::dependent, context_.node_of(rule), trigger});
                else
                    for (tree const& name : rule.children)
                        out_.object.dependencies.push_back({word, trigger, out_.object.mention(name.text)});
            }
        }
    }

    void lower_items() {
        array_rules& array = out_.array;
        bool const is_old_tuple = find("items") != nullptr && find("items")->is(kind::array);
        for (tree const& item : children(is_old_tuple ? "items" : "prefixItems"))
            array.prefix.push_back(context_.node_of(item));
        array.rest = subschema(is_old_tuple ? "additionalItems" : "items");
        array.unevaluated = subschema("unevaluatedItems");
        array.contains = subschema("contains");
        array.contains_annotates = array.contains != nullptr && rules_.version >= draft::draft2020_12;
        array.has_min_contains = find("minContains") != nullptr;
        array.matches = {count("minContains", 1), count("maxContains", unbounded)};
        array.size = {count("minItems", 0), count("maxItems", unbounded)};
    }

    void lower_array_keys() {
        if (is_set("uniqueItems"))
            out_.array.unique.emplace_back();
        if (tree const* const pointers = find("uniqueKeys")) {
            unique_rule& rule = out_.array.unique.emplace_back(unique_rule{keyword::unique_keys, {}});
            for (tree const& pointer : pointers->children)
                rule.key.push_back(*json_pointer::parse(pointer.text));
        }
        for (tree const& specifier : children("ordering")) {
            auto const text_of = [&](std::string_view name, std::string_view otherwise) -> std::string_view {
                tree const* const member = specifier.find(name);
                return member != nullptr ? member->text : otherwise;
            };
            std::string_view const culture = text_of("culture", "none");
            auto const strings = collation::of(culture, text_of("ignoreCase", "") == "true");
            if (!strings)
                at_.refuse(*specifier.find("culture"),
                           pointer_below("/ordering", out_.array.ordering.size()) + "/culture",
                           "the culture " + in_quotes(culture) +
                               R"( is unknown; give "none" or a language tag such as "sv-SE")");
            out_.array.ordering.push_back(
                {*json_pointer::parse(text_of("by", "")), text_of("direction", "") == "desc", *strings});
        }
    }

    /// For a keyword that holds one subschema, or an array of them.
    void add_edges(role as, std::string_view name) {
        if (tree const* const member = find(name))
            for (tree const& target : member->is(kind::array) ? member->children : std::span{member, 1})
                out_.edges.push_back({as, context_.node_of(target)});
    }

    void lower_edges() {
        for (std::string_view const name : {"$ref", "$recursiveRef", "$dynamicRef"})
            if (tree const* const reference = find(name))
                out_.edges.push_back({role::all, context_.target_of(*reference)});
        add_edges(role::all, "allOf");
        add_edges(role::any, "anyOf");
        add_edges(role::one, "oneOf");
        add_edges(role::negated, "not");
        if (find("if") != nullptr) {
            add_edges(role::condition, "if");
            add_edges(role::then, "then");
            add_edges(role::otherwise, "else");
        }
        std::ranges::stable_sort(out_.edges, {}, &edge::as);
        out_.discriminator = lower_discriminator(schema_, at_.owner->uri, out_.edges);
    }

    /// Makes null one more alternative to `allOf`, `anyOf` and `oneOf` together.
    void lower_untyped_nullable() {
        if (!rules_.has_untyped_nullable || !is_set(rules_.nullable_keyword()) || find("type") != nullptr)
            return;
        std::vector<edge>& edges = out_.edges;
        auto const end_of_groups = [&] { return std::ranges::upper_bound(edges, role::one, {}, &edge::as); };
        if (end_of_groups() == edges.begin())
            return;
        if (find("allOf") != nullptr || find("oneOf") != nullptr) {
            node& groups = context_.add_node();
            groups.location = out_.location;
            groups.edges.assign(edges.begin(), end_of_groups());
            groups.discriminator = std::exchange(out_.discriminator, std::nullopt);
            edges.erase(edges.begin(), end_of_groups());
            edges.insert(edges.begin(), {role::any, &groups});
        }
        node& only_null = context_.add_node();
        only_null.location = out_.location;
        only_null.values.kinds = kind::null;
        edges.insert(end_of_groups(), {role::any, &only_null});
    }

    tree const& schema_;
    subschema_info const& at_;
    lowering_context const& context_;
    dialect_rules rules_;
    node& out_;
};

} // namespace

void lower(tree const& schema, subschema_info const& at, lowering_context const& context, node& out) {
    out.location = at.location;
    if (schema.is(kind::object)) {
        lowering{schema, at, context, out}.run();
    } else if (!schema.is_true()) {
        out.forbidden_by = at.parent_keyword;
        out.values.kinds = kind::none;
    }
}

} // namespace sluice::detail
