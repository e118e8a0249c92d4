#include "shards/totals.hpp"

#include "shards/reading.hpp"
#include "shards/wire.hpp"

namespace sluice::detail {

job_totals::job_totals(shard_job const& job) : job_{job}, ranking_{job.setup().wildcards_in_paths()} {
    counts_.complete = true;
}

void job_totals::begin_job(std::vector<std::string> const& listing_warnings) {
    for (std::string const& warning : listing_warnings)
        add_warning(counts_, warning);
}

void job_totals::add(error const& found) {
    ++counts_.errors;
    ranking_.add(found);
    has_lost_input_ = has_lost_input_ || found.code == "input";
}

void job_totals::add(summary const& counts, scope_signs signs) {
    signs_.add(signs);
    counts_.complete = counts_.complete && counts.complete;
    counts_.unchecked = counts_.unchecked || counts.unchecked;
    for (auto const count : {&summary::records, &summary::invalid_records, &summary::bytes,
                             &summary::fast_bytes, &summary::fast_records})
        counts_.*count += counts.*count;
    for (std::string const& warning : counts.warnings)
        add_warning(counts_, warning);
}

void job_totals::add(std::string_view bytes) {
    wire_reader in{bytes};
    auto const counts = in.next<summary>();
    add(counts, in.next<scope_signs>());
    counts_.errors += counts.errors;
    has_lost_input_ = in.next<bool>() || has_lost_input_;
    for (fault_group const& group : in.next<std::vector<fault_group>>())
        ranking_.add(group);
}

error job_totals::add_changed_file(std::string name) {
    error found;
    found.file = std::move(name);
    found.code = "input";
    found.message = changed_file_message;
    add(found);
    counts_.complete = false;
    counts_.unchecked = true;
    return found;
}

std::string job_totals::bytes() const {
    return to_wire(counts_, signs_, has_lost_input_, ranking_.groups());
}

summary job_totals::result() const {
    summary whole = counts_;
    conclude(whole, job_.schema(), job_.setup().options, signs_);
    whole.faults = ranking_.largest();
    return whole;
}

} // namespace sluice::detail
