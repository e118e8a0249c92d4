#pragma once
// The helpers that messages.cpp and group_messages.cpp share.

#include <fmt/format.h>

#include "report/messages.hpp"
#include "schema/summaries.hpp"

namespace sluice::detail {

using phrasing = error_head::phrasing;

inline error_head head_of(node const& schema, keyword word, std::uint64_t identity,
                          phrasing form = phrasing::other) {
    return {.schema = &schema, .identity = identity, .word = word, .form = form};
}

/// Calls `write` only if the text is wanted. The user's own message replaces ours: `own`, or else the node's.
template <class Write>
rule_error error_factory::make(error_head head, Write write, std::string_view own) const {
    head.code = code_of(head.word);
    if (own = own.empty() ? head.schema->message_for(head.word) : own; !own.empty()) {
        head.identity = mixed(head.identity, own);
        head.form = phrasing::other;
    }
    rule_error made{head, wants_text_.load(std::memory_order_relaxed) ? write() : error_text{}};
    if (!own.empty())
        made.text.message = own;
    return made;
}

/// `VERB EXPECTED, got GOT`.
error_text phrased(std::string_view verb, std::string expected, std::string got);

/// The text for a value that is not among the options. If it is much like a long value of the sets, then
/// only that one is named, and both are shown where they differ.
error_text not_listed(std::vector<std::string> const& options, std::span<value_set const* const> sets,
                      scalar const& value);

} // namespace sluice::detail
