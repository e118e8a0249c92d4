#include "sequences/unique_checker.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <deque>

#include "runtime/temp_file.hpp"

namespace sluice::detail {
namespace {

constexpr std::size_t chunk_size = 32U << 10U;
constexpr std::size_t batch_size = 32;
/// Fewer keys are not worth waking other threads.
constexpr std::size_t min_shared_keys = 2048;

} // namespace

/// Writes each number as its distance from the last, which mostly takes a byte or two. In a spool of repeats,
/// `key.low` is the first index.
class item_spool {
public:
    explicit item_spool(temp_file& file) : bytes_{file, chunk_size} {}

    void write(keyed_item const& next) {
        std::array<char, sizeof(digest) + 4 * max_varint_size> buffer; // NOLINT(*-member-init)
        std::memcpy(buffer.data(), &next.key, sizeof(digest));
        char* end = put_varint(buffer.data() + sizeof(digest), next.item.index - last_.index);
        end = put_varint(end, next.item.where.offset - last_.where.offset);
        end = put_varint(end, next.item.where.line - last_.where.line);
        end = put_varint(end, next.item.where.line_start - last_.where.line_start);
        bytes_.write(text_between(buffer.data(), end));
        last_ = next.item;
    }

    void rewind() {
        bytes_.rewind();
        last_ = {};
    }

    [[nodiscard]] bool is_empty() const { return bytes_.is_empty(); }

    keyed_item read() {
        std::array<char, sizeof(digest)> key{};
        bytes_.read(key);
        last_.index += read_varint(bytes_);
        last_.where.offset += read_varint(bytes_);
        last_.where.line += read_varint(bytes_);
        last_.where.line_start += read_varint(bytes_);
        return {std::bit_cast<digest>(key), last_};
    }

private:
    spool bytes_;
    occurrence last_;
};

namespace {

void check_all(item_spool items, unique_checker& checker, item_spool& repeats) {
    std::array<keyed_item, batch_size> batch{};
    while (!items.is_empty()) {
        std::size_t size = 0;
        for (; size < batch.size() && !items.is_empty(); ++size) {
            batch[size] = items.read();
            checker.prefetch(batch[size].key);
        }
        for (keyed_item const& next : std::span{batch}.first(size))
            if (auto const first = checker.add(next.key, next.item))
                repeats.write({{*first}, next.item});
    }
}

void merge(std::deque<item_spool>& sources, unique_checker::repeat_handler const& on_repeat) {
    using head = std::pair<keyed_item, item_spool*>;
    auto const index_of = [](head const& candidate) { return candidate.first.item.index; };
    std::vector<head> heads;
    auto const advance = [&](item_spool& source) {
        if (source.is_empty())
            return;
        heads.emplace_back(source.read(), &source);
        std::ranges::push_heap(heads, std::greater{}, index_of);
    };
    std::ranges::for_each(sources, advance);
    while (!heads.empty()) {
        std::ranges::pop_heap(heads, std::greater{}, index_of);
        auto const [earliest, source] = heads.back();
        heads.pop_back();
        on_repeat(earliest.key.low, earliest.item);
        advance(*source);
    }
}

} // namespace

struct unique_checker::overflow {
    /// The spools' buffers take a sixteenth of the budget, but there are at least 8 and at most 256.
    explicit overflow(run_resources const& resources)
        : file{resources},
          parts(std::clamp<std::uint64_t>(std::bit_floor(resources.memory->size() / 16 / chunk_size), 8, 256),
                item_spool{file}) {}

    temp_file file;
    std::vector<item_spool> parts;
};

unique_checker::unique_checker(run_resources const& resources, unsigned used_bits)
    : resources_{resources}, used_bits_{used_bits}, table_{resources} {}

unique_checker::~unique_checker() = default;

void unique_checker::insert_ahead(std::span<digest_column* const> columns, std::uint64_t first_index) {
    auto const is_looked_up = [](digest_column* column) { return column->inserted_rows != 0; };
    // A frozen table takes no keys ahead, and a shard's columns arrive already looked up.
    if (overflow_ || std::ranges::any_of(columns, is_looked_up))
        return;
    std::size_t count = 0;
    for (digest_column const* column : columns)
        count += column->keys.size();
    if (resources_.in_parallel && count >= min_shared_keys && table_.reserve(count) >= count &&
        table_.is_partitioned()) {
        table_.prepare_pages(count);
        return insert_by_partition(columns, first_index);
    }
    for (digest_column* column : columns) {
        insert_by_row(*column, first_index);
        if (column->inserted_rows != column->keys.size())
            return;
        first_index += column->keys.size();
    }
}

void unique_checker::insert_by_row(digest_column& column, std::uint64_t first_index) {
    std::span<digest const> const keys = column.keys;
    std::size_t& row = column.inserted_rows;
    for (; row < keys.size() && !table_.is_indexed(); ++row) {
        if (keys[row] == digest_column::no_key)
            continue;
        if (auto const first = add(keys[row], {first_index + row, {}})) // So small a table never spills.
            column.repeats.push_back({row, *first});
    }
    while (row < keys.size()) {
        std::size_t const end = std::min(keys.size(), row + table_.reserve(1));
        if (end == row)
            return;
        auto const entry_at = [first = keys.data() + row, index = first_index + row](std::size_t at) {
            return digest_table::entry{first[at], index + at};
        };
        table_.insert_all(end - row, entry_at, [&](std::size_t at, std::uint64_t first) {
            column.repeats.push_back({row + at, first});
        });
        table_.recount();
        row = end;
    }
}

void unique_checker::insert_by_partition(std::span<digest_column* const> columns, std::uint64_t first_index) {
    for (digest_column* column : columns)
        if (column->partitioned.empty())
            column->partition();
    struct repeat {
        digest_column* column;
        at_row<std::uint64_t> found;
    };
    std::array<std::vector<repeat>, digest_table::partition_count> repeats;
    resources_.in_parallel(repeats.size(), [&](std::size_t part) {
        std::uint64_t index = first_index;
        for (digest_column* column : columns) {
            std::span<at_row<digest> const> const keys = column->keys_of_partition(part);
            auto const entry_at = [keys, index](std::size_t at) {
                return digest_table::entry{keys[at].value, index + keys[at].row};
            };
            table_.insert_all(keys.size(), entry_at, [&](std::size_t at, std::uint64_t first) {
                repeats[part].push_back({column, {keys[at].row, first}});
            });
            index += column->keys.size();
        }
    });
    table_.recount();
    for (std::vector<repeat> const& of_partition : repeats)
        for (repeat const& next : of_partition)
            next.column->repeats.push_back(next.found);
    for (digest_column* column : columns) {
        std::ranges::sort(column->repeats, {}, &at_row<std::uint64_t>::row);
        column->inserted_rows = column->keys.size();
    }
}

void unique_checker::spill(digest key, occurrence const& item) {
    if (!overflow_)
        overflow_ = std::make_unique<overflow>(resources_);
    std::vector<item_spool>& parts = overflow_->parts;
    parts[std::rotr(key.high, static_cast<int>(used_bits_)) & (parts.size() - 1)].write({key, item});
}

void unique_checker::finish(repeat_handler const& on_repeat) {
    table_.clear();
    std::unique_ptr<overflow> const spilled = std::move(overflow_);
    if (!spilled)
        return;
    std::ranges::for_each(spilled->parts, &item_spool::rewind);
    std::deque<item_spool> repeats;
    unique_checker checker{resources_,
                           used_bits_ + static_cast<unsigned>(std::countr_zero(spilled->parts.size()))};
    for (item_spool& part : spilled->parts) {
        item_spool& early = repeats.emplace_back(spilled->file);
        check_all(std::move(part), checker, early);
        early.rewind();
        item_spool& late = repeats.emplace_back(spilled->file);
        checker.finish([&](std::uint64_t first, occurrence const& repeat) { late.write({{first}, repeat}); });
        late.rewind();
    }
    merge(repeats, on_repeat);
}

void unique_checker::clear() {
    table_.clear();
    overflow_.reset();
}

} // namespace sluice::detail
