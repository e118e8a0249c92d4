#pragma once

#include <mutex>

#include "lane/shape.hpp"

namespace sluice::detail {

/// One schema's shapes. Any thread may use it, and what it returns lives as long as it does.
class shape_cache {
public:
    shape_cache();

    [[nodiscard]] shape const& anything() const { return *anything_; }
    shape const& shape_of(std::vector<node const*> nodes);

    object_shape const& object_of(shape const& value);
    array_shape const& array_of(shape const& value);
    object_shape const& variant_of(object_shape const& object, std::uint32_t spelling);

    /// The shape of a member that `object.names` lacks.
    shape const* other_member(object_shape const& object, std::string_view name);

private:
    shape const* intern(std::vector<node const*> nodes);
    [[nodiscard]] bool is_full() const;
    object_shape const* build_object(shape const& value, std::vector<tree> known_members);
    void add_members(object_shape& object, flat_schema const& flat);
    shape const* member_value(object_shape const& object, std::string_view name);
    array_shape const* build_array(shape const& value);
    void fill_container(container_shape& container, flat_schema const& flat);

    std::mutex mutex_;
    std::map<std::vector<node const*>, shape> shapes_;
    std::deque<object_shape> objects_;
    std::deque<array_shape> arrays_;
    std::size_t parts_ = 0;
    shape const* anything_;
    shape undecided_;
    object_shape undecided_object_;
    array_shape undecided_array_;
};

} // namespace sluice::detail
