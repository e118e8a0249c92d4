#pragma once

#include <ctime>

#include "validate/output_file.hpp"
#include "validate/progress_bar.hpp"
#include "validate/request.hpp"

namespace sluice::app {

/// Everything that `sluice validate` tells its user.
class printer {
public:
    printer(validate_request const& request, progress_bar& progress);

    /// How many errors it will print.
    static std::uint64_t max_printed(validate_request const& request);

    /// `is_trouble`: the error is not about the data, but keeps some from being checked.
    void print(error const& found, bool is_trouble);
    void flush();
    void print_summary(summary const& totals, bool was_interrupted);
    /// One line under the summary, on a terminal only.
    void note_unasserted_formats() const;

private:
    [[nodiscard]] bool is_one_document(summary const& totals) const;
    [[nodiscard]] std::string verdict_line(summary const& totals, bool was_interrupted) const;
    [[nodiscard]] std::string summary_lines(summary const& totals, bool was_interrupted) const;
    [[nodiscard]] std::string stats_line(summary const& totals) const;

    validate_request const& request_;
    progress_bar& progress_;
    int descriptor_;
    output_file errors_;
    colour style_;
    std::uint64_t max_printed_;
    std::uint64_t printed_ = 0;
    std::uint64_t troubles_ = 0;
    std::clock_t start_clock_ = std::clock();
};

} // namespace sluice::app
