#include "serve/upload.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "serve/packing.hpp"

namespace sluice::app {
namespace {

constexpr std::uint64_t usually_listed = 100;
constexpr std::size_t most_unsent = 4U << 20U;
constexpr std::size_t smallest_slice = 64;
constexpr std::size_t first_slice = 256;
constexpr std::size_t largest_slice = 16U << 10U;
/// Plain text is no more work than its size, unless its errors are sent.
constexpr std::size_t largest_plain_slice = 128U << 10U;
/// What one slice should decode to, and what it should add to the unsent errors.
constexpr std::uint64_t slice_work = 256U << 10U;

} // namespace

upload::upload(upload_order order)
    : order_{std::move(order)}, checker_{order_.rules, [this](error const& found) { return note(found); },
                                         order_.settings.run},
      most_listed_{order_.settings.max_errors.value_or(order_.streams_errors ? UINT64_MAX : usually_listed)},
      slice_size_{first_slice} {}

flow upload::note(error const& found) {
    if (found.code == "limit" && checker_.stopped())
        refusal_ = found.keyword == "max-input-size"
                       ? answer::refusal(413, "limit", found.message)
                       : answer::refusal(503, "limit", "the server has no room left for uniqueness state",
                                         "Retry-After: 5\r\n");
    if (listed_ < most_listed_ && unsent.size() >= most_unsent) {
        ++omitted_;
    } else if (listed_ < most_listed_) {
        unsent += order_.streams_errors || listed_ == 0 ? "" : ",";
        append_json(unsent, found);
        unsent += order_.streams_errors ? "\n" : "";
        ++listed_;
    }
    return order_.settings.fail_fast ? flow::stop : flow::proceed;
}

bool upload::may_expand(std::string_view next) {
    may_expand_ = may_expand_ || may_be_packed(next, taken_);
    return may_expand_;
}

std::size_t upload::take(std::string_view bytes) {
    if (!checker_.wants_input()) { // The rest is only read to keep the connection in step.
        taken_ += bytes.size();
        return bytes.size();
    }
    // A few compressed bytes can mean much work, so each slice is sized by what the last one came to.
    std::string_view const slice = bytes.substr(0, slice_size_);
    std::uint64_t const before = checker_.progress().bytes + unsent.size();
    checker_.write(slice);
    // What waits in the validator would come out as one burst of errors, more than `unsent` takes.
    if (taken_ += slice.size(); order_.streams_errors && taken_ >= largest_slice)
        checker_.flush();
    bool const was_heavy = checker_.progress().bytes + unsent.size() - before > slice_work;
    std::size_t const largest = may_expand_ || order_.streams_errors ? largest_slice : largest_plain_slice;
    slice_size_ = std::clamp(was_heavy ? slice_size_ / 4 : slice_size_ * 2, smallest_slice, largest);
    return slice.size();
}

answer upload::finish(metrics& counters) {
    if (is_too_long() && checker_.wants_input()) { // It is shorter once decoded.
        checker_.fail_input(std::string{too_long_message});
        refusal_ = answer::refusal(413, "limit", too_long_message);
    }
    summary const totals = checker_.finish();
    counters.count_validation(order_.schema_name, totals);
    std::string closing;
    append_json(closing, totals);
    if (omitted_ != 0)
        closing.insert(closing.size() - 1, fmt::format(R"(,"omitted_errors":{})", omitted_));
    if (order_.streams_errors)
        return {200, unsent + closing + "\n"};
    if (refusal_)
        return *refusal_;
    return {totals.valid ? 200U : 422U, fmt::format("{{\"summary\":{},\"errors\":[{}]}}\n", closing, unsent)};
}

} // namespace sluice::app
