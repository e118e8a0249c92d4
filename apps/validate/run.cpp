#include <atomic>
#include <csignal>

#include "settings/status.hpp"
#include "validate/file_feeder.hpp"
#include "validate/printer.hpp"
#include "validate/record_outputs.hpp"

namespace sluice::app {
namespace {

/// While one exists, Ctrl-C and SIGTERM stop the validator. A second signal kills as usual.
class interruption {
public:
    explicit interruption(validator& target) {
        current = &target;
        struct sigaction action {};
        action.sa_handler = [](int number) {
            received = number;
            if (validator* const running = current)
                running->stop();
        };
        action.sa_flags = static_cast<int>(SA_RESETHAND);
        sigaction(SIGINT, &action, nullptr);
        sigaction(SIGTERM, &action, nullptr);
    }
    interruption(interruption const&) = delete;
    interruption& operator=(interruption const&) = delete;
    ~interruption() { current = nullptr; }

    inline static std::atomic<int> received{0};

private:
    inline static std::atomic<validator*> current{nullptr};
};

int check(validate_request const& request, schema const& rules) {
    std::optional<printer> out;
    validator checker{rules,
                      [&](error const& found) {
                          out->print(found,
                                     found.code == "input" || (found.code == "limit" && checker.stopped()));
                          return request.settings.fail_fast ? flow::stop : flow::proceed;
                      },
                      request.settings.run};
    record_outputs records{request, checker};
    progress_bar progress{!request.is_quiet && !records.uses_terminal(), total_size(request.files)};
    out.emplace(request, progress);
    interruption const signals{checker};
    file_feeder feeder{checker, [&](std::uint64_t bytes_read) {
                           out->flush();
                           records.flush();
                           progress.draw(bytes_read, checker.progress());
                       }};
    for (std::string const& path : request.files)
        if (!checker.stopped())
            feeder.feed(path);
    summary const totals = checker.finish();
    out->flush();
    records.close();
    out->print_summary(totals, interruption::received != 0);
    return totals.valid ? exit_valid : totals.unchecked || totals.errors == 0 ? exit_unchecked : exit_invalid;
}

} // namespace

int run_validate(validate_request request) {
    if (request.files.empty())
        request.files.emplace_back("-");
    request.settings.compile.on_warning = warn;
    request.settings.compile.on_file = [&](std::filesystem::path const& file) {
        request.schema_files.push_back(file);
    };
    try {
        int const status = check(request, compile_file(request.schema, request.settings.compile));
        // Dying of the signal is what tells a shell to stop its script too.
        if (interruption::received != 0)
            static_cast<void>(std::raise(interruption::received));
        return status;
    } catch (output_closed const&) {
        return exit_unchecked;
    }
}

} // namespace sluice::app
