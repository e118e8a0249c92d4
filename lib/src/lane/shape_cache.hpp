#pragma once

#include <mutex>

#include "lane/shape.hpp"
#include "runtime/work_scope.hpp"

namespace sluice::detail {

/// What an object has at the path of a switch.
struct found_tag {
    std::size_t depth = 0; ///< How many of the path's names are there.
    std::string_view
        spelling; ///< Of the last one's value; of a container, only its bracket. Empty if the next is absent.
};

/// One schema's shapes. Any thread may use it, and what it returns lives as long as it does.
class shape_cache {
public:
    shape_cache();

    [[nodiscard]] shape const& anything() const { return *anything_; }
    shape const& shape_of(std::vector<node const*> nodes);

    key_probe probe_of(std::span<key_slot const> slots);

    object_shape const& object_of(shape const& value);
    array_shape const& array_of(shape const& value);

    // What comes after an object shape's switch.
    object_shape const& variant_of(object_shape const& object, found_tag tag);
    object_shape const& variant_of(object_shape const& object, verdict of_test);
    /// For a trial that has failed. `outcome` is whether its test held, or the branch that was meant.
    object_shape const& folded(object_shape const& object, trial const& failed, std::uint32_t outcome);

    shape const* listed_member(object_shape const& object, std::uint32_t number);
    /// The shape of a member that `object.names` lacks.
    shape const* other_member(object_shape const& object, std::string_view name);

private:
    friend class object_builder;

    /// Held while shapes are built. A run that stops meanwhile must not leave half a shape to other runs.
    class build_lock {
    public:
        explicit build_lock(std::mutex& mutex) : lock_{mutex} {}

    private:
        std::scoped_lock<std::mutex> lock_;
        work_scope uninterrupted_{nullptr};
    };

    template <class Built, class Build>
    Built const* build_once(lazy<Built>& slot, Build build) {
        if (Built const* const built = slot.load(std::memory_order_acquire))
            return built;
        build_lock const lock{mutex_};
        if (slot.load(std::memory_order_relaxed) == nullptr)
            slot.store(build(), std::memory_order_release);
        return slot.load(std::memory_order_relaxed);
    }

    // shape_cache.cpp
    shape const* intern(std::vector<node const*> nodes);
    [[nodiscard]] bool is_full() const;
    key_probe build_probe(std::span<key_slot const> slots);
    void number_probes(key_probe& probe);
    array_shape const* build_array(shape const& value);
    void fill_container(container_shape& container, flat_schema const& flat);
    /// `make_test` takes a subschema.
    static trial make_trial(open_condition const& open,
                            std::function<subschema_test(node const&)> const& make_test);

    // object_shapes.cpp
    object_shape const* build_object(shape const& value, object_facts facts,
                                     member_path const* last_path = nullptr);
    shape const* member_value(object_shape const& object, std::string_view name);

    // switches.cpp
    std::unique_ptr<object_switch> choose_switch(object_shape const& object, flat_schema& flat);
    template <class AddFact>
    object_shape const& variant_for(object_shape const& object, std::string const& outcome, AddFact add_fact);
    node const* pin(shape const& value, member_fact const& fact);

    std::mutex mutex_;
    std::map<std::vector<node const*>, shape> shapes_;
    std::deque<object_shape> objects_;
    std::deque<array_shape> arrays_;
    std::deque<object_switch::variant> variants_;
    std::deque<node> pins_;
    std::map<std::vector<std::string>, std::uint64_t> probe_numbers_;
    std::size_t parts_ = 0;
    shape const* anything_;
    shape undecided_;
    object_shape undecided_object_;
    array_shape undecided_array_;
};

} // namespace sluice::detail
