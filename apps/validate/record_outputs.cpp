#include "validate/record_outputs.hpp"

#include <algorithm>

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

} // namespace

record_outputs::record_outputs(validate_request const& request, input_files const& inputs,
                               validator& source) {
    if (is_input(file_identity::of("-", STDOUT_FILENO), request, inputs))
        throw std::invalid_argument{"standard output is also an input"};
    auto const writer_to = [&](std::string const& path) {
        output_file& file = files_.emplace_back(path);
        if (is_input(file.identity(), request, inputs))
            throw std::invalid_argument{"the output " + path + " is also an input"};
        if (file.identity() && request.valid_out != "-" && request.invalid_out != "-" &&
            file.identity() == file_identity::of("-", STDOUT_FILENO))
            throw std::invalid_argument{"the output " + path +
                                        " is also standard output, where errors go; name it -"};
        return [&file](std::string_view lines) { file.write_lines(lines); };
    };
    if (request.valid_out)
        source.on_valid_lines(writer_to(*request.valid_out));
    if (request.invalid_out)
        source.on_invalid_lines(writer_to(*request.invalid_out));
    if (files_.size() == 2 &&
        ((request.valid_out == "-" && request.invalid_out == "-") ||
         (files_.front().identity() && files_.front().identity() == files_.back().identity())))
        throw std::invalid_argument{"--valid-out and --invalid-out must be different files"};
    std::ranges::for_each(files_, &output_file::truncate);
}

bool record_outputs::uses_terminal() const {
    return std::ranges::any_of(files_, &output_file::is_terminal);
}
void record_outputs::flush() {
    std::ranges::for_each(files_, &output_file::flush);
}
void record_outputs::close() {
    std::ranges::for_each(files_, &output_file::close);
}

} // namespace sluice::app
