#include "stream/splitter.hpp"

#include "syntax/diagnosis.hpp"

namespace sluice::detail {
namespace {

/// A longer item streams through the engine, and the arrays inside it are split in turn.
constexpr std::uint64_t longest_awaited = 1U << 20U;
/// Inside a shorter item that the lane has refused, pausing is not worth it.
constexpr std::uint64_t shortest_split = 16U << 10U;
constexpr std::size_t run_size = 64U << 10U;
constexpr std::uint64_t worthwhile_gain = 256;
constexpr unsigned free_misses = 4;
constexpr unsigned most_misses = 14;
constexpr std::size_t plans_kept = 16;
constexpr std::size_t keys_at_once = 512;
/// The lane's quick path does not measure a number that is shorter.
constexpr std::uint64_t shortest_number_limit = 32;

} // namespace

splitter::splitter(event_engine& engine, summary& totals, catalog* shapes, lane_job limits)
    : engine_{engine}, totals_{totals}, shapes_{limits.limits.number_size < shortest_number_limit ? nullptr
                                                                                                  : shapes},
      max_depth_{limits.limits.depth}, job_{std::move(limits)} {}

void splitter::reset() {
    engine_.pause_from = resume_at_ = shapes_ != nullptr ? 0 : unbounded;
    misses_ = 0;
    gained_ = 0;
    awaited_ = refused_.first = unbounded;
    job_.plan.reset();
}

bool splitter::prepare_job(separator between, bool within_line, std::size_t depth) {
    if (!engine_.find_demands(demands_))
        return false;
    job_.between = between;
    job_.within_line = within_line;
    job_.limits.depth = max_depth_ - depth;
    if (job_.plan && job_.plan->demands == demands_)
        return true;
    auto known = std::ranges::find_if(plans_, [&](auto const& plan) { return plan->demands == demands_; });
    if (known == plans_.end()) {
        plans_.resize(std::min(plans_.size(), plans_kept));
        known = plans_.insert(plans_.end(), std::make_shared<lane_plan const>(*shapes_, demands_));
    }
    std::rotate(plans_.begin(), known, known + 1);
    job_.plan = plans_.front();

    return true;
}

key_rows splitter::keys_of(lane_run const& run, std::size_t first, std::size_t last, char const* text) {
    std::size_t const width = demands_.slots.size();
    std::size_t const count = width == 0 ? last - first : std::min(last - first, keys_at_once / width + 1);
    keys_.resize(std::max(keys_.size(), count * width));
    key_texts_.resize(keys_.size());
    for (std::size_t slot = 0; slot < width; ++slot) {
        bool const wants_text = demands_.slots[slot].wants_text;
        for (std::size_t at = slot; at < count * width; at += width) {
            captured_key const& captured = run.keys[first * width + at];
            keys_[at] = wants_text ? captured.read(text, key_texts_[at]) : captured.digest_only();
        }
    }
    return {keys_.data(), width, count};
}

void splitter::give(lane_run const& run, std::size_t first, std::size_t last, excerpt text, position& where) {
    position const start = where;
    std::uint64_t const end = text.begin + run.items[last - 1].end;
    lane_.advance(where, text.between(start.offset, end));
    gained_ += end - start.offset;
    totals_.fast_bytes += end - start.offset;
    totals_.fast_records += engine_.is_at_records() ? last - first : 0;
    position at = start;
    while (first < last) {
        key_rows const items = keys_of(run, first, last, text.data);
        // After a refusal that gained nothing, the rest go one by one.
        bool tries_plain = true;
        for (std::size_t row = 0; row < items.count; ++row) {
            std::size_t const taken = tries_plain ? engine_.take_plain_items(items.from(row)) : 0;
            tries_plain = taken != 0 || row == 0;
            if (row += taken; row == items.count)
                break;
            if (row + prefetch_lead < items.count && items.width != 0)
                engine_.prefetch(items[row + prefetch_lead]);
            lane_run::extent const item = run.items[first + row];
            if (where.line == start.line)
                at.offset = text.begin + item.begin;
            else
                lane_.advance(at, text.between(at.offset, text.begin + item.begin));
            engine_.take_item(items[row], at, text.begin + item.end);
        }
        first += items.count;
    }
}

bool splitter::take_run(excerpt input, position& where) {
    std::uint64_t stop = std::min(where.offset + run_size, input.end);
    if (foreseen != nullptr && foreseen->job == job_) {
        std::vector<lane_run::extent> const& items = foreseen->found.items;
        auto const next = std::ranges::lower_bound(
            items, where.offset, {}, [&](lane_run::extent item) { return foreseen->offset + item.begin; });
        if (next != items.end() && foreseen->offset + next->begin == where.offset) {
            auto const first = static_cast<std::size_t>(next - items.begin());
            give(foreseen->found, first, *std::ranges::upper_bound(foreseen->run_ends, first),
                 {input.at(foreseen->offset), foreseen->offset, input.end}, where);
            return true;
        }
        stop = next != items.end() ? std::min(stop, foreseen->offset + next->begin) : stop;
    }
    if (refused_ == std::pair{where.offset, input.end})
        return false;
    excerpt const text{input.at(where.offset), where.offset, input.end};
    run_.clear();
    std::size_t const reached = lane_.check_items(job_, text.from(text.begin), 0, stop - text.begin, run_);
    if (reached < stop - text.begin)
        refused_ = {text.begin + reached, input.end};
    if (!run_.items.empty())
        give(run_, 0, run_.items.size(), text, where);
    return !run_.items.empty();
}

std::optional<std::uint64_t> splitter::find_item_end(excerpt input, std::uint64_t start) {
    if (std::exchange(awaited_, start) != start) {
        scanned_to_ = start;
        scan_ = {};
    }
    std::string_view const fresh = input.from(scanned_to_);
    std::size_t const size = job_.between == separator::newline    ? fresh.find('\n')
                             : is_one_of(*input.at(start), "[{\"") ? lane_.find_end(scan_, fresh)
                                                                   : word_size(fresh);
    if (size < fresh.size()) {
        awaited_ = unbounded;
        return scanned_to_ + size;
    }
    // An item that ends with the input is searched again, because the lane needs the byte after it.
    scanned_to_ = size == std::string_view::npos ? input.end : scanned_to_;
    return std::nullopt;
}

splitter::outcome splitter::decline(std::uint64_t until) {
    // Where the lane keeps gaining nothing, it is asked less and less often.
    misses_ = std::exchange(gained_, 0) >= worthwhile_gain ? 0 : std::min(misses_ + 1, most_misses);
    engine_.pause_from = resume_at_ = until + (misses_ > free_misses ? std::uint64_t{4} << misses_ : 0);
    awaited_ = unbounded;
    return outcome::declined;
}

void splitter::pass(std::uint64_t offset) {
    decline(offset + 1);
}

splitter::outcome splitter::offer(excerpt input, supply more, position& where, separator between,
                                  bool within_line, std::size_t depth) {
    if (where.offset < resume_at_)
        return outcome::declined;
    bool const may_wait =
        input.end - where.offset < longest_awaited &&
        (more == supply::flowing || (more == supply::paused && between == separator::newline));
    if (awaited_ == where.offset && !find_item_end(input, where.offset) && may_wait)
        return outcome::waits;
    if (!prepare_job(between, within_line, depth))
        return decline(where.offset + 1);
    if (take_run(input, where))
        return outcome::took;
    std::optional<std::uint64_t> const end = find_item_end(input, where.offset);
    if (!end && may_wait)
        return outcome::waits;
    return decline(end && *end - where.offset < shortest_split ? *end : where.offset + 1);
}

} // namespace sluice::detail
