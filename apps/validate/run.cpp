#include <algorithm>

#include "process/descriptors.hpp"
#include "process/signals.hpp"
#include "settings/status.hpp"
#include "validate/printer.hpp"
#include "validate/record_outputs.hpp"

namespace sluice::app {
namespace {

void require_standard_streams(validate_request const& request) {
    if (std::ranges::count(request.files, "-") != 0)
        require_standard_input();
    if (!request.is_quiet || request.valid_out == "-" || request.invalid_out == "-")
        require_standard_output();
}

int check(validate_request const& request, schema const& rules) {
    std::optional<printer> out;
    validator checker{rules,
                      [&](error const& found) {
                          out->print(found,
                                     found.code == "input" || (found.code == "limit" && checker.stopped()));
                          return request.settings.fail_fast ? flow::stop : flow::proceed;
                      },
                      request.settings.run_reading(printer::max_printed(request))};
    input_files const files{request.files, request.settings.run};
    record_outputs records{request, files, checker};
    progress_bar progress{!request.is_quiet && !records.uses_terminal(), files.total_size()};
    out.emplace(request, progress);
    interruption const signals{checker};
    summary totals;
    try {
        checker.read(files, [&](std::uint64_t bytes_read) {
            out->flush();
            records.note_input(bytes_read);
            records.flush();
            progress.draw(bytes_read, checker.progress());
        });
        totals = checker.finish();
        records.publish(totals);
    } catch (std::exception const&) {
        out->flush(); // The errors that were found before an output failed are still told.
        throw;
    }
    out->print_summary(totals, interruption::has_happened());
    if (rules.has_unasserted_formats())
        out->note_unasserted_formats();
    return totals.valid ? exit_valid : totals.unchecked || totals.errors == 0 ? exit_unchecked : exit_invalid;
}

} // namespace

int run_validate(validate_request request) {
    if (request.files.empty())
        request.files.emplace_back("-");
    require_standard_streams(request);
    handle_stop_signals();
    request.settings.compile.on_warning = warn;
    request.settings.compile.on_file = [&](std::filesystem::path const& file) {
        request.schema_files.push_back(file);
    };
    try {
        return check(request, compile_file(request.schema, request.settings.compile));
    } catch (output_closed const&) {
        return exit_unchecked;
    }
}

} // namespace sluice::app
