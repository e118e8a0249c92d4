#pragma once

#include <optional>
#include <vector>

#include "input/layer.hpp"

namespace sluice::detail {

/// Takes an archive's members in order, chooses those that are data, and reads each through a layer.
/// Members that nobody reads are decoded too, so that a corrupt archive never passes.
///
/// An only member counts whatever its name, but a pipe does not tell in advance that it is the only one.
/// So a first member with another name waits in memory, and one too big for that is judged by its start.
class archive_members final : public byte_sink {
public:
    /// `archive` is the archive's own name, if it is a member of another.
    archive_members(text_output& output, layer& content, std::string_view archive);

    void begin_file(std::string_view name);
    /// Starts a member that is no file, such as a folder. Its bytes are thrown away.
    void begin_other(std::string_view name);
    void add_symbolic_link(std::string_view name);
    void add_hard_link(std::string_view name, std::string_view target);

    std::span<char> prepare() override;
    void commit(std::size_t size) override;
    void write(std::string_view bytes) override;

    // One of these three ends a member.
    void end();
    /// The member is corrupt, which is an error whatever its name.
    void fail(std::string message);
    /// The member is of a kind that cannot be read, which is an error only if it is data.
    void refuse(std::string message);

    void pause();
    void finish();

    [[nodiscard]] std::uint64_t memory() const {
        return name_.capacity() + (held_ ? held_->bytes.capacity() : 0);
    }

private:
    enum class action { read, hold, discard, failed };

    struct held_member {
        std::string name;
        file_choice choice = file_choice::other;
        std::string bytes = {};
        std::string refusal = {};
    };

    [[nodiscard]] std::string full_name(std::string_view name) const;
    void begin_reading();
    void drop_held();
    void judge_held_by_start();
    void read_held();
    template <class Step>
    void read(Step const& step);

    text_output& output_;
    layer& content_;
    std::string prefix_;
    std::string name_;
    action action_ = action::discard;
    std::uint64_t files_ = 0;
    std::uint64_t visible_files_ = 0;
    std::optional<held_member> held_;
    std::string guessed_;    ///< The name of a member that was read only because it starts like JSON.
    bool is_direct_ = false; ///< Whether `prepare` gave the layer's buffer.
    std::vector<char> buffer_;
};

/// Parses one archive format as its bytes come. Both calls throw `data_error`.
class archive_reader : public interface {
public:
    virtual void write(std::string_view bytes) = 0;
    virtual void finish() = 0;
    /// The bytes that this archive has made the reader allocate, beyond its usual buffers.
    [[nodiscard]] virtual std::uint64_t memory() const = 0;
};

std::unique_ptr<archive_reader> make_zip_reader(archive_members& members);
std::unique_ptr<archive_reader> make_tar_reader(archive_members& members);

} // namespace sluice::detail
