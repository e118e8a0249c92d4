#pragma once

#include <list>

#include <sluice/validator.hpp>

#include "validate/output_file.hpp"
#include "validate/request.hpp"
#include "validate/staged_file.hpp"

namespace sluice::app {

/// `--valid-out` and `--invalid-out`. A regular file keeps what it holds until `publish`, unless the input is
/// a stream, whose records must appear as they come. The file is then emptied at the first record, since only
/// once input has come can it be seen whether the stream is read from that very file.
class record_outputs {
public:
    /// `is_pushed`: the input is a stream of the caller's, and not `inputs`. Throws, before anything is
    /// overwritten, if an output is also an input or the other output. If only the stream shows that, the
    /// throw comes from `note_input`, `publish` or the validator.
    record_outputs(validate_request const& request, input_files const& inputs, validator& source,
                   bool is_pushed = false);

    [[nodiscard]] bool uses_terminal() const;
    /// Call it as the reading goes on, with the bytes read so far.
    void note_input(std::uint64_t bytes_read);
    void flush();
    /// Ends the outputs, and puts the files in their places. If an input was missing, or none could be read,
    /// it adds a warning instead.
    void publish(summary& totals);

private:
    struct side {
        side(std::string given, bool may_stage);

        /// Whether it is a regular file that is written in place, and must first be emptied.
        [[nodiscard]] bool needs_emptying() const;
        /// Whether the two lead to one file.
        [[nodiscard]] bool is_same_file(side const& other) const;

        std::string path;
        std::optional<staged_file> staged;
        owned_descriptor direct; ///< Open unless it is staged, or is a descriptor that we were given.
        std::optional<file_identity> identity;
        std::optional<output_file> file;
    };

    void refuse_if_read_upstream();
    void empty_old_files();

    validator const& source_;
    std::list<side> sides_;
    bool has_missing_input_;
    bool has_had_input_ = false;
    bool has_emptied_ = false;
    std::optional<std::string> output_being_read_; ///< It stays refused after its reader has gone.
};

} // namespace sluice::app
