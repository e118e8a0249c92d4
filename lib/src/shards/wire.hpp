#pragma once
// The structs of which some members mean nothing in another process, and so do not travel.

#include "evaluate/batch_result.hpp"
#include "runtime/wire.hpp"

namespace sluice::detail {

template <>
inline constexpr auto fields_of<batch_event> = [](auto& it) {
    return std::tie(it.is, it.where, it.record, it.number, it.starts_at_record, it.index_count, it.indices[0],
                    it.indices[1], it.records_before);
};
template <>
inline constexpr auto fields_of<batch_counts> =
    [](auto& it) { return std::tie(it.fast_bytes, it.fast_records, it.signs); };
template <>
inline constexpr auto fields_of<summary> = [](auto& it) {
    return std::tie(it.complete, it.unchecked, it.records, it.invalid_records, it.errors, it.bytes,
                    it.fast_bytes, it.fast_records, it.warnings);
};

} // namespace sluice::detail
