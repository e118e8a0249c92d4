#pragma once

#include "validate/output_file.hpp"
#include "validate/progress_bar.hpp"
#include "validate/ranking.hpp"
#include "validate/request.hpp"

namespace sluice::app {

/// Everything that `sluice validate` tells its user.
class printer {
public:
    printer(validate_request const& request, progress_bar& progress);

    /// `is_trouble`: the error is not about the data, but keeps some from being checked.
    void print(error const& found, bool is_trouble);
    void flush();
    void print_summary(summary const& totals, bool was_interrupted);

private:
    void note_hint(error const& found);
    static std::string verdict_line(summary const& totals, bool was_interrupted);

    validate_request const& request_;
    progress_bar& progress_;
    int descriptor_;
    output_file errors_;
    colour style_;
    std::uint64_t most_printed_;
    std::uint64_t printable_errors_ = 0;
    ranking ranking_;
    std::string hint_;
};

} // namespace sluice::app
