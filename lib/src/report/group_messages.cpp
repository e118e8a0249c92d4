#include "report/wording.hpp"

namespace sluice::detail {
namespace {

constexpr std::size_t max_branch_text_size = 240;

/// Such as `id: expected integer, got string, and missing required member "name", "age"`.
std::string text_of_branch(error_factory::branch_errors const& errors) {
    constexpr std::string_view missing = "missing required member ";
    constexpr std::size_t max_clauses = 3;
    std::string text;
    std::size_t clauses = 0;
    for (std::size_t i = 0; i < errors.size(); ++i) {
        auto const& [path, error] = errors[i];
        bool const continues = i != 0 && errors[i - 1].first == path &&
                               error.text.message.starts_with(missing) &&
                               errors[i - 1].second.text.message.starts_with(missing);
        if (i + 1 == error_factory::max_branch_errors || (!continues && clauses++ == max_clauses))
            return shortened(text, max_branch_text_size) + ", and more";
        if (continues)
            text += ", " + error.text.message.substr(missing.size());
        else
            text += (i == 0 ? "" : ", and ") + path + (path.empty() ? "" : ": ") + error.text.message;
    }
    return shortened(text, max_branch_text_size);
}

} // namespace

rule_error error_factory::no_branch_has_type(node const& schema, keyword group, kind_set possible,
                                             kind_set got) const {
    return make(head_of(schema, group, possible, phrasing::expects_type),
                [&] { return phrased("expected", type_names_of(possible), std::string{type_name_of(got)}); });
}

rule_error error_factory::no_branch_takes_tag(branch_table const& table, branch_choice const& choice,
                                              scalar const& value) const {
    std::shared_ptr<tag_options const> const options = table.refused_options(choice);
    return make(head_of(table.owner(), keyword_of(table.group()), options->identity, phrasing::expects_value),
                [&] { return not_listed(options->texts, options->sets, value); });
}

rule_error error_factory::no_branch_allows(node const& schema, keyword group,
                                           std::span<rule_error const* const> errors) const {
    std::uint64_t identity = 0;
    kind_set types = kind::none; // The identity of a type error is its set of types.
    rule_error const* telling = errors.front();
    for (rule_error const* error : errors) {
        identity = mixed(mixed(identity, error->head.code), error->head.identity);
        types |= static_cast<kind_set>(error->head.identity);
        telling = error->head.form == phrasing::expects_value ? error : telling;
    }
    if (telling->head.form == phrasing::expects_type)
        return make(head_of(schema, group, types, phrasing::expects_type),
                    [&] { return phrased("expected", type_names_of(types), telling->text.got); });
    return make(head_of(schema, group, identity, phrasing::expects_value), [&] {
        std::vector<std::string> options;
        for (rule_error const* error : errors)
            options.push_back(error->text.expected);
        bool const is_cut =
            std::ranges::any_of(options, [](auto const& text) { return text.ends_with("…"); });
        return phrased("must be", listed(is_cut ? options : distinct(options)), telling->text.got);
    });
}

rule_error error_factory::no_branch_matches(node const& schema, role group,
                                            std::span<branch_errors const> branches) const {
    std::uint64_t identity = schema.edges_as(group).size();
    for (branch_errors const& errors : branches)
        for (auto const& [path, error] : errors)
            identity = mixed(mixed(mixed(identity, path), error.head.code), error.head.identity);
    return make(head_of(schema, keyword_of(group), identity), [&] {
        std::vector<std::string> texts;
        for (branch_errors const& errors : branches)
            texts.push_back(text_of_branch(errors));
        texts = distinct(std::move(texts));
        std::string message =
            fmt::format("matches none of the {} alternatives", schema.edges_as(group).size());
        for (std::size_t i = 0; i < texts.size() && i < max_listed; ++i)
            message.append(i == 0 ? ": " : "; or ").append(texts[i]);
        if (texts.size() > max_listed)
            message += fmt::format("; or {} more", texts.size() - max_listed);
        return error_text{std::move(message), "a match for an alternative", "no match"};
    });
}

rule_error error_factory::several_branches_match(node const& schema,
                                                 std::vector<std::size_t> const& branches) const {
    return make(head_of(schema, keyword::one_of, std::hash<void const*>{}(&schema)), [&] {
        return error_text{fmt::format("must match exactly one alternative, but matches those at indices [{}]",
                                      fmt::join(branches, ", ")),
                          "exactly one match", fmt::format("{} matches", branches.size())};
    });
}

} // namespace sluice::detail
