#include <sluice/validate.hpp>

#include <istream>
#include <map>

#include "api/access.hpp"
#include "syntax/boost_value.hpp"

namespace sluice::detail {
namespace {

/// Keeps errors, and completes those that a stream has to send before it knows the rest.
class collector {
public:
    report run(schema const& rules, options options, std::function<void(validator&)> const& feed_all) {
        options.max_errors.reset();
        validator target{rules, options};
        access::inside(target).handlers().on_error = [this](error const& found,
                                                            duplicate_scope const& duplicate) {
            add(found, duplicate);
            return true;
        };
        access::inside(target).handlers().on_final_length = [this](error const& surplus,
                                                                   std::uint64_t length) {
            lengths_[{surplus.offset, surplus.pointer}] = length;
        };
        feed_all(target);
        report_.summary = target.finish();
        for (error& found : report_.errors) {
            if (found.indices.size() > 2)
                restate_duplicate(found);
            if (found.keyword != name_of(keyword::max_items))
                continue;
            if (auto const length = lengths_.find({found.offset, found.pointer}); length != lengths_.end())
                add_final_count(found, length->second);
        }
        report_.summary.errors = report_.errors.size();
        return std::move(report_);
    }

private:
    void add(error const& found, duplicate_scope const& duplicate) {
        if (duplicate.rule != nullptr) {
            auto const [group, is_new] =
                groups_.try_emplace({duplicate, found.indices[0]}, report_.errors.size());
            if (!is_new)
                return report_.errors[group->second].indices.push_back(found.indices[1]);
        }
        report_.errors.push_back(found);
    }

    report report_;
    std::map<std::pair<duplicate_scope, std::uint64_t>, std::size_t> groups_; ///< By the first occurrence.
    std::map<std::pair<std::uint64_t, std::string>, std::uint64_t> lengths_;
};

} // namespace

report collect(schema const& rules, options const& options, std::function<void(validator&)> const& run) {
    return collector{}.run(rules, options, run);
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
