#pragma once

#include "syntax/reader.hpp"
#include "syntax/tree.hpp"

namespace sluice::detail {

/// Gives a reader's sink one whole UTF-8 document. Throws `malformed_json`.
template <class Sink>
void read_document(std::string_view json, Sink& sink) {
    reader<Sink> source{sink, {max_tree_depth, json.size(), json.size()}};
    source.begin({});
    read_failure failure;
    if (source.read({json.empty() ? "" : json.data(), 0, json.size()}, true) == read_status::finished) {
        position end = source.where();
        std::string_view const rest = without_leading_space(json.substr(end.offset));
        if (rest.empty())
            return;
        end.advance(json.substr(end.offset, json.size() - rest.size() - end.offset));
        failure = *diagnose_token(rest, true, expecting::comma, '\0');
        failure.where = end;
    } else {
        failure = source.failure();
    }
    bool const is_cut = failure.why == read_failure::cause::cut_short;
    throw malformed_json{is_cut ? "the text is cut short " + failure.message : failure.message,
                         failure.where};
}

} // namespace sluice::detail
