#pragma once
// Runs a validator in a chosen way, and writes down all that must not depend on the way.

#include <sluice/sluice.hpp>

#include "lane/lane.hpp"

namespace testing {

struct way {
    sluice::detail::kernel const* lane = nullptr; ///< Null for the event engine alone.
    std::vector<std::size_t> pieces =
        {};               ///< The sizes of the writes; the last repeats. Empty is all at once.
    bool flushes = false; ///< After each write.
    unsigned threads = 1;
    std::size_t batch_size = 0; ///< 0 for the usual one.
    bool routes = true;
    bool routes_lines = false;   ///< Many records at a time.
    bool reads_file = false;     ///< In place of writes.
    std::size_t most_errors = 0; ///< If not 0, the last of them stops the run.
};

/// While it lives, only very short values keep their errors in input order, so that short ones are divided
/// too.
class short_ordered_values {
public:
    explicit short_ordered_values(std::uint64_t size);
    short_ordered_values(short_ordered_values const&) = delete;
    short_ordered_values& operator=(short_ordered_values const&) = delete;
    ~short_ordered_values();

private:
    std::uint64_t usual_;
};

struct trace {
    std::vector<sluice::error> errors;
    std::vector<std::string> valid;
    std::vector<std::string> invalid;
    sluice::summary totals;

    /// All of it but the lane's share.
    [[nodiscard]] std::string text(bool with_records = true) const;
};

/// The same for inputs that `feed` gives the validator.
trace run_fed(sluice::schema const& rules, sluice::options chosen, way const& how,
              std::function<void(sluice::validator&)> const& feed);

trace run(sluice::schema const& rules, std::string_view input, sluice::options chosen, way const& how = {});

} // namespace testing
