#include "validate/record_outputs.hpp"

#include <algorithm>
#include <csignal>
#include <system_error>

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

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

[[noreturn]] void fail_to_write(std::string const& path) {
    throw std::system_error{errno, std::generic_category(), "cannot write to " + path};
}

bool is_regular_or_absent(std::filesystem::path const& path) {
    std::error_code unreadable;
    std::filesystem::file_type const type = std::filesystem::status(path, unreadable).type();
    return path.has_filename() &&
           (type == std::filesystem::file_type::regular || type == std::filesystem::file_type::not_found);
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
    if (path == "-") {
        file.emplace(STDOUT_FILENO, "standard output");
    } else if (may_stage && is_regular_or_absent(path)) {
        file.emplace(staged.emplace(path).descriptor(), path, compressor::named_by(path));
    } else {
        direct = owned_descriptor{open(path.c_str(), O_WRONLY | O_CREAT | O_CLOEXEC, DEFFILEMODE)};
        if (!direct.is_open())
            fail_to_write(path);
        file.emplace(direct.get(), path, compressor::named_by(path));
    }
    identity = file_identity::of(path, STDOUT_FILENO);
}

bool record_outputs::side::is_same_file(side const& other) const {
    return (path == "-" && other.path == "-") || (identity && identity == other.identity) ||
           (staged && other.staged && staged->place() == other.staged->place());
}

record_outputs::record_outputs(validate_request const& request, input_files const& inputs, validator& source,
                               bool is_pushed)
    : has_missing_input_{inputs.has_missing()} {
    std::optional<file_identity> const standard_output = file_identity::of("-", STDOUT_FILENO);
    if (is_input(standard_output, request, inputs))
        throw std::invalid_argument{"standard output is also an input"};
    bool const may_stage = has_missing_input_ || (!is_pushed && inputs.total_size());
    auto const writer_to = [&](std::string const& path) {
        side& added = sides_.emplace_back(path, may_stage);
        if (is_input(added.identity, request, inputs))
            throw std::invalid_argument{"the output " + path + " is also an input"};
        if (added.identity && request.valid_out != "-" && request.invalid_out != "-" &&
            added.identity == standard_output)
            throw std::invalid_argument{"the output " + path +
                                        " is also standard output, where errors go; name it -"};
        return [&added](std::string_view lines) { added.file->write_lines(lines); };
    };
    if (request.valid_out)
        source.on_valid_lines(writer_to(*request.valid_out));
    if (request.invalid_out)
        source.on_invalid_lines(writer_to(*request.invalid_out));
    if (sides_.size() == 2 && sides_.front().is_same_file(sides_.back()))
        throw std::invalid_argument{"--valid-out and --invalid-out must be different files"};
    for (side const& output : sides_)
        if (output.direct.is_open() && output.identity && ftruncate(output.direct.get(), 0) != 0)
            fail_to_write(output.path);
}

bool record_outputs::uses_terminal() const {
    return std::ranges::any_of(sides_, [](side const& output) { return output.file->is_terminal(); });
}

void record_outputs::flush() {
    for (side& output : sides_)
        if (!output.staged)
            output.file->flush();
}

void record_outputs::publish(std::vector<std::string>& warnings) {
    std::list<side> outputs = std::exchange(sides_, {});
    for (side& output : outputs) {
        output.file->finish();
        // Some file systems report a failed write only here.
        if (output.direct.is_open() && close(output.direct.release()) != 0)
            fail_to_write(output.path);
        if (output.staged && has_missing_input_) {
            warnings.push_back("an input is missing, so nothing was written to " + output.path);
            output.staged.reset();
        }
    }
    without_signals const undisturbed;
    for (auto const step : {&staged_file::prepare, &staged_file::publish})
        for (side& output : outputs)
            if (output.staged)
                std::invoke(step, *output.staged);
}

} // namespace sluice::app
