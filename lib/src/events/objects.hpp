#pragma once

#include "events/error_reporter.hpp"

namespace sluice::detail {

/// Checks `required`, `dependentRequired` and `minProperties` on an object that has ended. For each broken
/// rule, `on_broken` gets a function that makes the error.
template <class OnBroken>
void check_presence(frame const& object, evaluation const& state, OnBroken on_broken) {
    node const& schema = *state.schema;
    for (std::uint32_t const number : schema.object.required)
        if (!object.has_seen(state, number))
            on_broken([&](error_factory const& errors) { return errors.missing_member(schema, number); });
    for (object_rules::dependency const rule : schema.object.dependencies)
        if (object.has_seen(state, rule.trigger) && !object.has_seen(state, rule.needed))
            on_broken([&](error_factory const& errors) { return errors.missing_dependency(schema, rule); });
    std::uint64_t const count =
        object.distinct_names_needed > 1 ? object.members.distinct_names.size() : object.count;
    if (schema.object.size.is_too_few(count))
        on_broken([&](error_factory const& errors) {
            return errors.bad_count(schema, keyword::min_properties, schema.object.size.min, count);
        });
}

/// The event engine's rules for objects.
class object_checker {
public:
    object_checker(error_reporter& report, run_resources const& resources, hasher const& hashes,
                   bool unique_names)
        : report_{report}, resources_{resources}, hashes_{hashes}, unique_names_{unique_names} {}

    void begin(frame& object) const;
    /// Checks the object's next name, and links its value to the subschemas that apply.
    void begin_member(frame& object, std::string_view name, position const& start, frame& value);
    /// Reports the repeated names that went to disk.
    void finish_names(frame& object) const {
        if (!unique_names_)
            return;
        object.members.all_names->finish([&](std::uint64_t /*first*/, occurrence const& repeat) {
            report_.raise_plain(object, repeat.where, "unique_names", "a member name is repeated");
            report_.queue.flush();
        });
    }
    void end(frame& object, evaluation& state) const {
        if (object.unread_name != unbounded)
            return;
        std::size_t const required = std::max<std::size_t>(state.schema->object.required.size(), 1);
        std::size_t lacked = 0;
        check_presence(object, state, [&](auto make) {
            lacked = std::min(lacked + 1, required);
            auto const share = static_cast<std::uint8_t>((lacked * max_misfit + required - 1) / required);
            state.misfit = std::max(state.misfit, share);
            report_.raise(state, object, object.start, [&] { return make(report_.errors); });
        });
    }

private:
    void track_name(frame& object, frame const& value) const;
    void link_member(frame& object, evaluation& state, frame& value);
    void check_name(frame& object, evaluation& state, frame const& value);

    error_reporter& report_;
    run_resources const& resources_;
    hasher const& hashes_;
    bool unique_names_;
    frame name_frame_; ///< For `propertyNames`, which takes the name as a value.
};

} // namespace sluice::detail
