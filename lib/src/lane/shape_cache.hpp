#pragma once

#include <mutex>

#include "lane/workspace.hpp"
#include "runtime/work_scope.hpp"

namespace sluice::detail {

/// What an object has at the path of a switch.
struct found_tag {
    std::size_t depth = 0; ///< How many of the path's names are there.
    /// The value at the last name found, or just a container's bracket. Empty if a name is absent.
    std::string_view lexeme;
};

/// One schema's shapes. Any thread may use it, and what it returns lives as long as it does.
class shape_cache {
public:
    explicit shape_cache(hasher const& of_schema);

    hasher const& hashes;
    workspace_pool workspaces;

    [[nodiscard]] shape const& anything() const { return *anything_; }
    shape const& shape_of(std::vector<node const*> nodes) {
        build_lock const lock{std::scoped_lock{mutex_}};
        return *intern(std::move(nodes));
    }

    key_probe probe_of(std::span<key_slot const> slots);

    object_shape const& object_of(shape const& value) {
        return *build_once(value.object, [this, &value] { return build_object(value, {}); });
    }
    array_shape const& array_of(shape const& value) {
        return *build_once(value.array, [this, &value] { return build_array(value); });
    }

    // What comes after an object shape's switch.
    object_shape const& variant_of(object_shape const& object, found_tag tag);
    object_shape const& variant_of(object_shape const& object, verdict of_test);

    shape const* listed_member(object_shape const& object, std::uint32_t number) {
        return build_once(object.member_values[number],
                          [this, &object, number] { return member_value(object, object.names[number]); });
    }
    /// The shape of a member that `object.names` lacks.
    shape const* other_member(object_shape const& object, std::string_view name) {
        shape const* const usual =
            object.patterns.empty() ? object.by_pattern.front().load(std::memory_order_acquire) : nullptr;
        return usual != nullptr ? usual : match_member(object, name);
    }
    /// Copies of the object's nodes that have only their rules on which members must be there.
    /// With these, a missing member is explained without reading the object, which saves a sixth on FHIR.
    std::span<node const* const> presence_rules_of(object_shape const& object);

    /// Of all the nodes in shapes, only those from `guard_for` have no rank.
    static bool is_guard(node const* schema) { return schema->rank == 0; }

private:
    friend class object_builder;

    /// Conjunctions can multiply shapes and members. This limit on their total means a few tens of megabytes.
    static constexpr std::size_t max_parts = 100'000;

    /// Held while shapes are built. A run that stops meanwhile must not leave half a shape to other runs.
    struct build_lock {
        std::scoped_lock<std::mutex> held;
        work_scope uninterrupted{nullptr};
    };

    template <class Built, class Build>
    Built const* build_once(lazy<Built>& slot, Build build) {
        Built const* const built = slot.load(std::memory_order_acquire);
        return built != nullptr ? built : build_under_lock(slot, build);
    }
    template <class Built, class Build>
    [[gnu::noinline]] Built const* build_under_lock(lazy<Built>& slot, Build build) {
        build_lock const lock{std::scoped_lock{mutex_}};
        if (slot.load(std::memory_order_relaxed) == nullptr)
            slot.store(build(), std::memory_order_release);
        return slot.load(std::memory_order_relaxed);
    }

    // shape_cache.cpp
    shape const* intern(std::vector<node const*> nodes);
    [[nodiscard]] bool is_full() const { return parts_ > max_parts; }
    void number_probes(key_probe& probe);
    array_shape const* build_array(shape const& value);
    void fill_container(container_shape& container, flat_schema const& flat);
    /// `make_test` takes a subschema.
    static residual_check make_check(open_condition const& open,
                                     std::function<subschema_test(node const&)> const& make_test);

    // object_shapes.cpp
    object_shape const* build_object(shape const& value, known_members known);
    shape const* match_member(object_shape const& object, std::string_view name);
    shape const* member_value(object_shape const& object, std::string_view name);

    // switches.cpp
    std::unique_ptr<object_switch> choose_switch(object_shape const& object, flat_schema& flat);
    template <class Learn>
    object_shape const& variant_for(object_shape const& object, std::string const& outcome, Learn learn);
    node const* guard_for(shape const& value, known_member const& member);

    std::mutex mutex_;
    std::map<std::vector<node const*>, shape> shapes_;
    std::deque<object_shape> objects_;
    std::deque<array_shape> arrays_;
    std::deque<std::vector<node const*>> presence_rules_;
    std::deque<object_switch::variant> variants_;
    std::deque<node> made_nodes_; ///< Guards, and rules on presence.
    std::mutex probe_mutex_;      ///< For `probe_numbers_`, which is used both with and without `mutex_`.
    std::map<std::vector<std::string>, std::uint64_t> probe_numbers_;
    std::size_t parts_ = 0;
    shape const* anything_;
    shape undecided_;
    object_shape undecided_object_;
    array_shape undecided_array_;
};

} // namespace sluice::detail
