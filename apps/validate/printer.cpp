#include "validate/printer.hpp"

#include <algorithm>

#include <unistd.h>

#include "settings/status.hpp"
#include "validate/figures.hpp"

namespace sluice::app {
namespace {

constexpr std::uint64_t max_on_a_terminal = 100;

int descriptor_for(validate_request const& request) {
    return request.valid_out == "-" || request.invalid_out == "-" ? STDERR_FILENO : STDOUT_FILENO;
}

double percent(std::uint64_t part, std::uint64_t whole) {
    return whole == 0 ? 0 : 100 * static_cast<double>(part) / static_cast<double>(whole);
}

std::string ranking_lines(summary const& totals, std::vector<std::string> const& named_files) {
    constexpr std::size_t max_column_width = 48;
    auto const path_of = [](fault_group const& group) {
        return group.path.empty() ? "(root)" : printable(group.path);
    };
    auto const cause_of = [](fault_group const& group) {
        return group.member.empty() ? group.code : group.code + " \"" + printable(group.member) + '"';
    };
    std::size_t path_width = 0;
    std::size_t cause_width = 0;
    std::uint64_t others = totals.errors;
    for (fault_group const& group : totals.faults) {
        path_width = std::max(path_width, std::min(path_of(group).size(), max_column_width));
        cause_width = std::max(cause_width, std::min(cause_of(group).size(), max_column_width));
        others -= group.count;
    }
    std::string out;
    for (fault_group const& group : totals.faults) {
        bool const is_only_file =
            named_files.size() == 1 && (named_files[0] == group.first_file || group.first_file == "<stdin>");
        out += fmt::format("  {:>{}} × {:<{}}  {:<{}}  (first at line {}{})\n", grouped(group.count),
                           grouped(totals.faults.front().count).size(), path_of(group), path_width,
                           cause_of(group), cause_width, group.first_line,
                           is_only_file ? "" : " of " + printable(group.first_file));
    }
    return others == 0 ? out : out + fmt::format("  and {} of other kinds\n", counted(others, "error"));
}

std::string fallbacks_line(summary const& totals) {
    std::string line;
    for (auto const& [reason, count] : totals.fallbacks)
        line += fmt::format("{} {} {}", line.empty() ? "fallbacks to a slower path:" : ",", grouped(count),
                            reason);
    return line.empty() ? line : line + '\n';
}

} // namespace

std::uint64_t printer::max_printed(validate_request const& request) {
    bool const is_terminal = isatty(descriptor_for(request)) != 0;
    return request.is_quiet
               ? 0
               : request.settings.max_errors.value_or(is_terminal ? max_on_a_terminal : UINT64_MAX);
}

printer::printer(validate_request const& request, progress_bar& progress)
    : request_{request}, progress_{progress}, descriptor_{descriptor_for(request)},
      errors_{descriptor_, descriptor_ == STDOUT_FILENO ? "standard output" : "standard error"},
      style_{wants_colour(descriptor_) ? colour::on : colour::off}, max_printed_{max_printed(request)} {}

void printer::print(error const& found, bool is_trouble) {
    if (is_trouble) {
        flush();
        progress_.erase();
        say(found.file + ": " + found.message);
    }
    bool const is_told = is_trouble && request_.output == output_format::text;
    troubles_ += is_told ? 1 : 0;
    if (is_told || printed_ == max_printed_)
        return;
    ++printed_;
    progress_.erase();
    switch (request_.output) {
    case output_format::text: append_text(errors_.pending, found, style_); break;
    case output_format::ndjson: append_json(errors_.pending, found); break;
    }
    errors_.end_line();
}

void printer::flush() {
    errors_.flush();
}

bool printer::is_one_document(summary const& totals) const {
    options const& options = request_.settings.run;
    return (totals.records == 1 || (totals.records == 0 && !totals.valid)) &&
           options.input != input_format::ndjson && options.scope == schema_scope::top_level && !options.at &&
           options.records.empty();
}

std::string printer::stats_line(summary const& totals) const {
    double const cpu_seconds = static_cast<double>(std::clock() - start_clock_) / CLOCKS_PER_SEC;
    return fmt::format("{:.3f} s, {}/s; the fast lane decided {}{:.1f}% of bytes; {:.1f}% of the CPU time "
                       "was in the ordered step\n",
                       progress_.seconds(),
                       byte_size(static_cast<double>(totals.bytes) / progress_.seconds()),
                       is_one_document(totals) ? ""
                                               : fmt::format("{:.1f}% of records and ",
                                                             percent(totals.fast_records, totals.records)),
                       percent(totals.fast_bytes, totals.bytes),
                       100 - 100 * std::min(totals.worker_seconds / std::max(cpu_seconds, 1e-9), 1.0));
}

std::string printer::verdict_line(summary const& totals, bool was_interrupted) const {
    std::string word = totals.valid                             ? "valid"
                       : totals.unchecked || totals.errors == 0 ? "not fully checked"
                                                                : "invalid";
    if (wants_colour(STDERR_FILENO))
        word = fmt::format("\x1B[1;{}m{}\x1B[0m", totals.valid ? 32 : 31, word);
    std::string line = word + ": ";
    if (!is_one_document(totals))
        line += counted(totals.records, "record") + ", " +
                (totals.valid ? "" : grouped(totals.invalid_records) + " invalid, ");
    if (!totals.valid)
        line += counted(totals.errors, "error") + ", ";
    if (request_.settings.run.strict && !totals.warnings.empty())
        line += "warnings under --strict, ";
    line += byte_size(static_cast<double>(totals.bytes));
    if (!totals.complete)
        line += was_interrupted ? " (incomplete: interrupted)" : " (incomplete)";
    return line + "\n";
}

std::string printer::summary_lines(summary const& totals, bool was_interrupted) const {
    std::string text = verdict_line(totals, was_interrupted) + ranking_lines(totals, request_.files);
    if (std::uint64_t const others = totals.errors - printed_ - troubles_; others != 0)
        text += fmt::format("  {} not printed; --max-errors sets how many are\n", counted(others, "error"));
    return text;
}

void printer::print_summary(summary const& totals, bool was_interrupted) {
    progress_.erase();
    std::string for_people;
    if (!request_.is_quiet) {
        switch (request_.output) {
        case output_format::text: for_people = summary_lines(totals, was_interrupted); break;
        case output_format::ndjson:
            append_json(errors_.pending, totals);
            errors_.end_line();
            break;
        }
    }
    flush();
    std::ranges::for_each(totals.warnings, warn);
    if (!totals.hint.empty() && !request_.is_quiet)
        say("hint: " + totals.hint);
    if (request_.shows_stats)
        for_people += stats_line(totals) + fallbacks_line(totals);
    static_cast<void>(std::fputs(for_people.c_str(), stderr));
}

void printer::note_unasserted_formats() const {
    if (!request_.is_quiet && isatty(STDERR_FILENO) != 0)
        static_cast<void>(
            std::fputs("  the schema's formats were not checked; --assert-formats checks them\n", stderr));
}

} // namespace sluice::app
