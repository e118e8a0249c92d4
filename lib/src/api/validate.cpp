#include <sluice/validate.hpp>

#include <istream>
#include <map>

#include "api/access.hpp"
#include "syntax/boost_value.hpp"
#include "validation/pipeline.hpp"

namespace sluice::detail {

/// A stream reports some errors before it knows all of them. This completes those after the run: the repeats
/// of one key are joined into one error, and a `maxItems` error gets the array's final length.
report collect(schema const& rules, options const& options, std::function<void(validator&)> const& run) {
    report result;
    // The error's number in the report, by the rule and the index of the key's first occurrence.
    std::map<std::pair<duplicate_scope, std::uint64_t>, std::size_t> groups;
    std::map<std::pair<std::uint64_t, std::string>, std::uint64_t> lengths;

    sluice::options without_limit = options;
    without_limit.max_errors.reset();
    validator target{rules, without_limit};
    auto& handlers = access::inside(target).handlers();
    handlers.on_error = [&](error const& found, duplicate_scope const& duplicate) {
        std::size_t number = result.errors.size();
        if (duplicate.rule != nullptr)
            number = groups.try_emplace({duplicate, found.indices[0]}, number).first->second;
        if (number == result.errors.size())
            result.errors.push_back(found);
        else
            result.errors[number].indices.push_back(found.indices[1]);
        return true;
    };
    handlers.on_final_length = [&](error const& surplus, std::uint64_t length) {
        lengths[{surplus.offset, surplus.pointer}] = length;
    };
    run(target);
    result.summary = target.finish();

    for (error& found : result.errors) {
        if (found.indices.size() > 2)
            restate_duplicate(found);
        if (found.keyword != name_of(keyword::max_items))
            continue;
        if (auto const length = lengths.find({found.offset, found.pointer}); length != lengths.end())
            add_final_count(found, length->second);
    }
    result.summary.errors = result.errors.size();
    return result;
}

void feed(validator& target, std::string_view text) {
    target.write(text);
}

void feed(validator& target, std::istream& stream) {
    while (stream && target.wants_input()) {
        std::span<char> const buffer = target.prepare();
        try {
            stream.read(buffer.data(), static_cast<std::streamsize>(buffer.size()));
        } catch (std::ios_base::failure const&) { // A stream can be set to throw at its end; its state tells.
        }
        target.commit(static_cast<std::size_t>(stream.gcount()));
    }
    if (stream.bad() || (stream.fail() && !stream.eof()))
        target.fail_input("cannot read the stream");
}

void feed_value(validator& target, boost::json::value const& value) {
    target.assume_utf8();
    target.write(to_json_text(value));
}

} // namespace sluice::detail
