#include "validate/record_outputs.hpp"

#include <algorithm>
#include <charconv>
#include <csignal>
#include <system_error>

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include "validate/upstream.hpp"

namespace sluice::app {
namespace {

bool is_input(std::optional<file_identity> const& output, validate_request const& request,
              input_files const& files) {
    if (!output)
        return false;
    std::vector<std::string> inputs = files.paths();
    inputs.insert(inputs.end(), request.schema_files.begin(), request.schema_files.end());
    return std::ranges::any_of(
        inputs, [&](auto const& path) { return file_identity::of(path, STDIN_FILENO) == output; });
}

[[noreturn]] void refuse_as_input(std::string const& output) {
    throw std::invalid_argument{"the output " + output + " is also an input"};
}

bool is_regular_or_absent(std::filesystem::path const& path) {
    std::error_code unreadable;
    std::filesystem::file_type const type = std::filesystem::status(path, unreadable).type();
    return path.has_filename() &&
           (type == std::filesystem::file_type::regular || type == std::filesystem::file_type::not_found);
}

/// The descriptor that a name such as `/dev/fd/3` stands for, if others write to it too: standard error, or
/// one that appends. Opening the name afresh would write over their text.
std::optional<int> shared_descriptor(std::filesystem::path const& place) {
    std::error_code unreadable;
    std::string const name = place.filename();
    int number = -1;
    if (!std::filesystem::equivalent(place.parent_path(), "/proc/self/fd", unreadable) ||
        std::from_chars(name.data(), name.data() + name.size(), number).ptr != name.data() + name.size())
        return std::nullopt;
    int const flags = fcntl(number, F_GETFL);
    return flags >= 0 && (number == STDERR_FILENO || (flags & O_APPEND) != 0) ? std::optional{number}
                                                                              : std::nullopt;
}

/// Holds signals back while it lives, so that none ends the process between two outputs or inside a copy.
class without_signals {
public:
    without_signals() {
        sigset_t all{};
        sigfillset(&all);
        pthread_sigmask(SIG_BLOCK, &all, &before_);
    }
    without_signals(without_signals const&) = delete;
    without_signals& operator=(without_signals const&) = delete;
    ~without_signals() { pthread_sigmask(SIG_SETMASK, &before_, nullptr); }

private:
    sigset_t before_{};
};

} // namespace

record_outputs::side::side(std::string given, bool may_stage) : path{std::move(given)} {
    std::filesystem::path const place = path == "-" ? std::filesystem::path{} : place_of(path);
    if (path == "-") {
        file.emplace(STDOUT_FILENO, "standard output");
    } else if (std::optional<int> const shared = shared_descriptor(place)) {
        file.emplace(*shared, path);
    } else if (may_stage && is_regular_or_absent(path)) {
        file.emplace(staged.emplace(path, place).descriptor(), path, compressor::named_by(path));
    } else {
        direct = owned_descriptor{open(path.c_str(), O_WRONLY | O_CREAT | O_CLOEXEC, DEFFILEMODE)};
        if (!direct.is_open())
            fail_to_write(path);
        file.emplace(direct.get(), path, compressor::named_by(path));
    }
    identity = file_identity::of(path, STDOUT_FILENO);
}

bool record_outputs::side::needs_emptying() const {
    struct stat status {};
    return direct.is_open() && identity && (fstat(direct.get(), &status) != 0 || status.st_size != 0);
}

bool record_outputs::side::is_same_file(side const& other) const {
    return (path == "-" && other.path == "-") || (identity && identity == other.identity) ||
           (staged && other.staged && staged->place() == other.staged->place());
}

record_outputs::record_outputs(validate_request const& request, input_files const& inputs, validator& source,
                               bool is_pushed)
    : source_{source}, has_missing_input_{inputs.has_missing()} {
    std::optional<file_identity> const standard_output = file_identity::of("-", STDOUT_FILENO);
    if (is_input(standard_output, request, inputs))
        throw std::invalid_argument{"standard output is also an input"};
    bool const may_stage = has_missing_input_ || (!is_pushed && inputs.total_size());
    auto const writer_to = [&](std::string const& path) {
        side& added = sides_.emplace_back(path, may_stage);
        if (is_input(added.identity, request, inputs))
            refuse_as_input(path);
        if (added.identity && request.valid_out != "-" && request.invalid_out != "-" &&
            added.identity == standard_output)
            throw std::invalid_argument{"the output " + path +
                                        " is also standard output, where errors go; name it -"};
        return [this, &added](std::string_view lines) {
            empty_old_files();
            added.file->write_lines(lines);
        };
    };
    if (request.valid_out)
        source.on_valid_lines(writer_to(*request.valid_out));
    if (request.invalid_out)
        source.on_invalid_lines(writer_to(*request.invalid_out));
    if (sides_.size() == 2 && sides_.front().is_same_file(sides_.back()))
        throw std::invalid_argument{"--valid-out and --invalid-out must be different files"};
}

void record_outputs::note_input(std::uint64_t bytes_read) {
    if (bytes_read == 0 || has_emptied_)
        return;
    if (source_.progress().records != 0)
        empty_old_files();
    else if (!std::exchange(has_had_input_, true))
        refuse_if_read_upstream();
}

void record_outputs::refuse_if_read_upstream() {
    for (side const& output : sides_)
        if (output.needs_emptying() && is_read_upstream(*output.identity))
            output_being_read_ = output.path;
    if (output_being_read_)
        refuse_as_input(*output_being_read_);
}

void record_outputs::empty_old_files() {
    if (has_emptied_)
        return;
    refuse_if_read_upstream();
    for (side const& output : sides_)
        if (output.needs_emptying() && ftruncate(output.direct.get(), 0) != 0)
            fail_to_write(output.path);
    has_emptied_ = true;
}

bool record_outputs::uses_terminal() const {
    return std::ranges::any_of(sides_, [](side const& output) { return output.file->is_terminal(); });
}

void record_outputs::flush() {
    for (side& output : sides_)
        if (!output.staged)
            output.file->flush();
}

void record_outputs::publish(summary& totals) {
    bool const has_failed_at_once = totals.errors != 0 && totals.records == 0;
    auto const keeps_old_file = [&](side const& output) {
        if (output.staged)
            return has_missing_input_ || (has_failed_at_once && totals.unchecked);
        // A pipe is empty when the program before it has failed.
        return output.needs_emptying() && has_failed_at_once && (totals.unchecked || totals.bytes == 0);
    };
    for (side const& output : sides_)
        if (keeps_old_file(output))
            totals.warnings.push_back(
                (has_missing_input_ ? "an input is missing" : "no record could be read") +
                (", so nothing was written to " + output.path));
    sides_.remove_if(keeps_old_file);
    empty_old_files();
    std::list<side> outputs = std::exchange(sides_, {});
    for (side& output : outputs) {
        output.file->finish();
        // Some file systems report a failed write only here.
        if (output.direct.is_open() && close(output.direct.release()) != 0)
            fail_to_write(output.path);
    }
    without_signals const undisturbed;
    for (auto const step : {&staged_file::prepare, &staged_file::publish})
        for (side& output : outputs)
            if (output.staged)
                std::invoke(step, *output.staged);
}

} // namespace sluice::app
