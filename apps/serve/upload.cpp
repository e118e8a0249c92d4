#include "serve/upload.hpp"

#include <algorithm>

#include <boost/json/array.hpp>
#include <boost/json/serialize.hpp>
#include <fmt/format.h>

namespace sluice::app {
namespace {

constexpr std::uint64_t usually_listed = 100;
constexpr std::size_t max_unsent = 4U << 20U;
constexpr std::size_t min_slice_size = 64;
constexpr std::size_t max_slice_size = 16U << 10U;
/// What one slice should add to the unsent errors, and what it should decode to.
constexpr std::uint64_t slice_work = 256U << 10U;

/// The summary, with the members that only the service adds.
std::string summary_json(summary const& totals, std::uint64_t omitted_errors) {
    std::string json;
    append_json(json, totals);
    json.pop_back();
    if (omitted_errors != 0)
        json += fmt::format(R"(,"omitted_errors":{})", omitted_errors);
    boost::json::array warnings;
    for (std::string const& warning : totals.warnings)
        warnings.emplace_back(printable(warning));
    if (!warnings.empty())
        json += R"(,"warnings":)" + boost::json::serialize(warnings);
    return json + '}';
}

std::uint64_t max_listed_for(upload_order const& order) {
    return order.settings.max_errors.value_or(order.streams_errors ? UINT64_MAX : usually_listed);
}

} // namespace

upload::upload(upload_order order, std::function<bool()> is_wanted)
    : order_{std::move(order)}, checker_{order_.rules, [this](error const& found) { return note(found); },
                                         order_.settings.run_reading(max_listed_for(order_))},
      max_listed_{max_listed_for(order_)}, lease_{order_.settings.run.held_memory} {
    checker_.on_busy([is_wanted = std::move(is_wanted)] {
        if (!is_wanted())
            throw upload_abandoned{};
    });
}

bool upload::has_room_for(error const& found) {
    constexpr std::size_t copies = 3;
    std::size_t const size = std::max(leased_size_, unsent.size() + found.file.size() + found.pointer.size());
    if (unsent.size() >= max_unsent || !lease_.try_resize(copies * size))
        return false;
    leased_size_ = size;
    return true;
}

flow upload::note(error const& found) {
    if (found.code == "limit" && checker_.stopped())
        refusal_ = found.keyword == "max-input-size"
                       ? answer::refusal(413, "limit", found.message)
                       : answer::refusal(503, "limit",
                                         "the server has no room left for what requests hold, such as "
                                         "uniqueness state and long strings",
                                         "Retry-After: 5\r\n");
    if (listed_ < max_listed_ && !has_room_for(found)) {
        ++omitted_;
    } else if (listed_ < max_listed_) {
        unsent += order_.streams_errors || listed_ == 0 ? "" : ",";
        append_json(unsent, found);
        unsent += order_.streams_errors ? "\n" : "";
        ++listed_;
    }
    return order_.settings.fail_fast ? flow::stop : flow::proceed;
}

std::size_t upload::take(std::string_view bytes) {
    bool const is_sliced = order_.streams_errors && checker_.wants_input();
    std::string_view const part = is_sliced ? bytes.substr(0, slice_size_) : bytes;
    taken_ += part.size();
    if (is_sliced)
        write_slice(part);
    else if (checker_.wants_input()) // Otherwise the rest is only read to keep the connection in step.
        checker_.write(part);
    return part.size();
}

void upload::write_slice(std::string_view slice) {
    // A few compressed bytes can mean many errors, so each slice is sized by what the last one came to.
    std::uint64_t const before = checker_.progress().bytes + unsent.size();
    checker_.write(slice);
    // What waits in the validator would come out as one burst of errors, more than `unsent` takes.
    if (taken_ >= max_slice_size)
        checker_.flush();
    bool const was_heavy = checker_.progress().bytes + unsent.size() - before > slice_work;
    slice_size_ = std::clamp(was_heavy ? slice_size_ / 4 : slice_size_ * 2, min_slice_size, max_slice_size);
}

answer upload::finish(metrics& counters) {
    if (is_too_long() && checker_.wants_input()) { // It is shorter once decoded.
        checker_.fail_input(std::string{too_long_message});
        refusal_ = answer::refusal(413, "limit", too_long_message);
    }
    summary const totals = checker_.finish();
    counters.count_validation(order_.schema_name, totals);
    std::string const closing = summary_json(totals, omitted_);
    if (order_.streams_errors)
        return {200, unsent + closing + "\n"};
    if (refusal_)
        return *refusal_;
    return {totals.valid ? 200U : 422U, fmt::format("{{\"summary\":{},\"errors\":[{}]}}\n", closing, unsent)};
}

} // namespace sluice::app
