#include "events/item_table.hpp"

#include <algorithm>

namespace sluice::detail {

void item_table::bind(item_constraints const& constraints) {
    wants_starts_ = constraints.wants_starts;
    wants_digests_ = constraints.wants_digest;
    keyed.resize(constraints.keyed.size());
    for (std::size_t i = 0; i < keyed.size(); ++i)
        keyed[i].bind(*constraints.keyed[i], constraints.slots);
    matched_slots = waiting_errors_ = 0;
    truncate(0);
}

void item_table::add(evaluated_item const& item, std::string_view text) {
    if (wants_starts_)
        starts.push_back(item.start);
    if (wants_digests_)
        digests.push_back(item.is_unread ? digest{} : item.keys.front().hash);
    if (item.is_unread) {
        unread.push_back({count});
        std::ranges::for_each(keyed, &key_columns::add_keyless);
    } else {
        for (key_columns& columns : keyed)
            columns.add(item.keys, text);
        for (std::size_t slot = 0; slot < item.keys.size() && slot < 64; ++slot)
            matched_slots |= item.keys[slot].kind != kind::none ? std::uint64_t{1} << slot : 0;
    }
    for (link_result const& result : item.results)
        add_result(0, result);
    ++count;
}

void item_table::add_result(std::size_t rows_ahead, link_result const& result) {
    results.push_back({count + rows_ahead, result});
    waiting_errors_ += result.unsent ? result.unsent->held.size() : 0;
}

void item_table::append(item_table const& more, text_origin const& origin) {
    for (position const& start : more.starts)
        starts.push_back(origin.locate(start));
    append_rows(results, more.results, count);
    append_rows(unread, more.unread, count);
    digests.insert(digests.end(), more.digests.begin(), more.digests.end());
    for (std::size_t i = 0; i < keyed.size(); ++i)
        keyed[i].append(more.keyed[i]);
    matched_slots |= more.matched_slots;
    count += more.count;
}

void item_table::truncate(std::size_t rows) {
    count = rows;
    starts.resize(wants_starts_ ? rows : 0);
    digests.resize(wants_digests_ ? rows : 0);
    truncate_rows(results, rows);
    truncate_rows(unread, rows);
    for (key_columns& columns : keyed)
        columns.truncate(rows);
}

void item_table::partition_digests() {
    for (key_columns& columns : keyed)
        std::ranges::for_each(columns.unique, &digest_column::partition);
}

bool item_table::has_unsent_from(std::size_t row) const {
    return std::any_of(first_from_row(results, row), results.end(),
                       [](at_row<link_result> const& listed) { return listed.value.unsent != nullptr; });
}

std::size_t item_table::memory() const {
    std::size_t bytes = starts.size() * sizeof(position) + results.size() * sizeof(at_row<link_result>) +
                        digests.size() * sizeof(digest);
    bytes += waiting_errors_ * 2 * sizeof(pending_error);
    for (key_columns const& columns : keyed)
        bytes += columns.memory();
    return bytes;
}

} // namespace sluice::detail
