#include "events/outbox.hpp"

#include <algorithm>

namespace sluice::detail {
namespace {

constexpr std::size_t most_held = 1000;
constexpr std::size_t most_staged = 10'000;
constexpr std::uint64_t longest_staged_line = 1U << 20U;

} // namespace

fault_ptr outbox::new_fault() {
    fault_ptr made = spare_ ? std::move(spare_) : std::make_shared<fault>();
    *made = {.data = std::move(made->data), .serial = ++serial_};
    return made;
}

void outbox::deliver(outcome& to, voice speaking, fault_ptr const& found) {
    if (speaking == voice::held)
        hold(to.note(), found);
    else if (speaking == voice::live && !std::exchange(found->is_sent, true))
        ready_.push_back(found);
}

void outbox::hold(outcome::notes& notes, fault_ptr const& found) {
    if (notes.is_full || (!notes.held.empty() && found->serial <= notes.held.back()->serial &&
                          std::ranges::find(notes.held, found) != notes.held.end()))
        return;
    notes.held.push_back(found);
    has_pressure_ = has_pressure_ || notes.held.size() == most_held / 2;
    notes.is_full = notes.held.size() > most_held;
    if (notes.is_full && !found->taints_later_records) {
        notes.held.back() = std::make_shared<fault>(*found);
        notes.held.back()->taints_later_records = true;
        notes.held.back()->data.message += "; later faults under this alternative are not listed";
    }
}

void outbox::doubt(outcome& to, voice speaking, fault_ptr const& cause) {
    to.result = both(to.result, verdict::unknown);
    if (speaking == voice::live)
        deliver(to, speaking, cause);
    if (!to.note().doubt)
        to.note().doubt = cause;
}

void outbox::absorb_notes(outcome& to, voice speaking, outcome const& from) {
    for (fault_ptr const& found : from.noted->held)
        deliver(to, speaking, found);
    if (from.result == verdict::unknown)
        doubt(to, speaking, from.noted->doubt);
}

void outbox::release(outcome& promoted) {
    if (!promoted.noted)
        return;
    absorb_notes(promoted, voice::live, promoted);
    promoted.noted->held.clear();
    promoted.noted->is_full = false;
}

void outbox::mark_records(fault const& found) {
    if (found.record)
        listener_.on_invalid(*found.record, found.taints_later_records ? unbounded : *found.record);
    for (fault_ptr const& cause : found.causes)
        mark_records(*cause);
}

void outbox::flush() {
    if (ready_.empty())
        return;
    if (staged_from_ != unbounded && ready_.size() < most_staged &&
        ready_.back()->data.offset < staged_from_ + longest_staged_line)
        return;
    unstage();
    std::ranges::sort(ready_, {}, [](fault_ptr const& found) { return found->serial; });
    for (fault_ptr const& found : ready_) {
        ++sent_;
        mark_records(*found);
        listener_.on_error(found->data, found->tally);
    }
    if (ready_.back().use_count() == 1)
        spare_ = std::move(ready_.back());
    ready_.clear();
}

void outbox::discard_staged() {
    if (staged_from_ != unbounded)
        ready_.clear();
    unstage();
}

void outbox::reset() {
    ready_.clear();
    sent_ = 0;
    has_pressure_ = false;
    unstage();
}

} // namespace sluice::detail
