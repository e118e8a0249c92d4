#include "input/archive.hpp"

#include "input/binary.hpp"
#include "value/json_text.hpp"

namespace sluice::detail {
namespace {

constexpr std::size_t max_held_member_size = 1U << 20U;
constexpr std::size_t discard_buffer_size = 64U << 10U;

/// Ends the decoding, by throwing, at the first character that is not white space.
class start_probe final : public text_sink {
public:
    struct answer : std::exception {
        explicit answer(bool found) : is_json{found} {}
        bool is_json;
    };

    std::span<char> prepare() override { return buffer_; }
    void commit(std::size_t size) override {
        std::string_view const text = without_leading_space({buffer_.data(), size});
        seen_ += size;
        if (!text.empty() || seen_ >= max_held_member_size)
            throw answer{text.empty() || is_one_of(text.front(), "{[\x1E")};
    }

    void begin_text(std::string_view member) override {
        if (!member.empty())
            throw answer{true}; // An archive that holds data.
    }
    void end_text() override {}
    void fail_text(std::string /*message*/) override {}
    void skipped(std::uint64_t size) override {
        seen_ += size;
        if (seen_ > 16 * max_held_member_size)
            throw answer{false};
    }
    void warn(std::string /*message*/) override {}

private:
    std::array<char, 512> buffer_{};
    std::uint64_t seen_ = 0;
};

/// Whether the bytes, once unpacked and decoded, start with an object, an array or a record separator.
bool starts_like_json(std::string_view start, text_output const& of_archive, unsigned depth) {
    start_probe probe;
    text_output output{of_archive.encoding(), probe, of_archive.filter()};
    layer content{output, depth};
    try {
        content.write(start);
        content.pause();
    } catch (start_probe::answer const& found) {
        return found.is_json;
    } catch (data_error const&) {
        return false;
    }
    // An lz4 block may be longer than all that is held.
    return start.size() >= max_held_member_size &&
           identify(start.substr(0, signature_size)).format == stream_format::zstd_or_lz4;
}

} // namespace

archive_members::archive_members(text_output& output, layer& content, std::string_view archive)
    : output_{output}, content_{content}, prefix_{archive.empty() ? "" : std::string{archive} + "!/"} {}

std::string archive_members::full_name(std::string_view name) const {
    while (name.starts_with('/') || name.starts_with("./"))
        name.remove_prefix(1);
    return prefix_ + std::string{name.empty() ? "-" : name};
}

/// An error inside the member fails it, and the archive goes on.
template <class Step>
void archive_members::read(Step const& step) {
    try {
        step();
    } catch (data_error const& error) {
        action_ = action::failed;
        output_.fail(name_, error.what());
    }
}

void archive_members::begin_file(std::string_view name) {
    file_choice const choice = output_.filter().choose(name);
    // An excluded member counts too, or the one that is left would be read as the only one.
    bool const is_visible = !is_hidden(choice);
    if (held_ && (is_visible || is_hidden(held_->choice)))
        drop_held();
    if (is_visible && !guessed_.empty())
        output_.warn("read " + in_quotes(std::exchange(guessed_, {}), 200) +
                     " whatever its name, since it comes first in its archive and starts like JSON");
    ++files_;
    visible_files_ += is_visible ? 1 : 0;
    begin_other(name);
    if (choice == file_choice::excluded)
        return;
    if (choice == file_choice::data) {
        begin_reading();
    } else if ((is_visible ? visible_files_ : files_) == 1) {
        held_ = held_member{name_, choice};
        action_ = action::hold;
    } else if (is_counted(choice)) {
        output_.pass_over(name_);
    }
}

void archive_members::begin_other(std::string_view name) {
    name_ = full_name(name);
    action_ = action::discard;
}

void archive_members::add_symbolic_link(std::string_view name) {
    if (file_choice const choice = output_.filter().choose(name);
        choice == file_choice::data || is_counted(choice))
        output_.pass_over_link(full_name(name));
}

void archive_members::add_hard_link(std::string_view name, std::string_view target) {
    auto const is_data = [&](std::string_view path) {
        return output_.filter().choose(path) == file_choice::data;
    };
    if (!is_data(name) || is_data(target))
        return;
    if (!held_ || held_->name != full_name(target))
        return output_.fail(full_name(name),
                            "this member is a hard link to " + in_quotes(target, 200) +
                                ", which was passed over; unpack the archive and check the folder");
    held_->name = full_name(name);
    read_held();
    end();
}

std::span<char> archive_members::prepare() {
    is_direct_ = action_ == action::read && content_.wants_more();
    if (is_direct_)
        return content_.prepare();
    buffer_.resize(discard_buffer_size);
    return buffer_;
}

void archive_members::commit(std::size_t size) {
    if (is_direct_)
        read([&] { content_.commit(size); });
    else
        write({buffer_.data(), size});
}

void archive_members::write(std::string_view bytes) {
    if (action_ == action::hold && fill_record(held_->bytes, max_held_member_size, bytes) && !bytes.empty())
        judge_held_by_start();
    // The bytes go in pieces, so that those after the sink has had enough count as skipped.
    while (!bytes.empty() && action_ == action::read && content_.wants_more())
        read([&] { content_.write(take_front(bytes, 4 * discard_buffer_size)); });
    if (!bytes.empty())
        output_.skip(bytes.size());
}

void archive_members::end() {
    if (action_ == action::read)
        read([&] { content_.finish(); });
    action_ = action::discard;
}

void archive_members::fail(std::string message) {
    pause();
    if (action_ == action::hold)
        held_.reset();
    if (action_ != action::failed)
        output_.fail(name_, std::move(message));
    action_ = action::discard;
}

void archive_members::refuse(std::string message) {
    if (action_ == action::read)
        output_.fail(name_, std::move(message));
    else if (action_ == action::hold)
        held_->refusal = std::move(message);
    action_ = action::discard;
}

void archive_members::pause() {
    if (action_ == action::read)
        read([&] { content_.pause(); });
}

void archive_members::finish() {
    if (!held_)
        return;
    // An archive of nothing but `_SUCCESS` has no JSON.
    if (is_hidden(held_->choice) && !starts_like_json(held_->bytes, output_, content_.depth()))
        return drop_held();
    read_held();
    end();
}

void archive_members::begin_reading() {
    content_.reset(name_, name_);
    action_ = action::read;
}

void archive_members::drop_held() {
    held_member const dropped = *std::exchange(held_, std::nullopt);
    action_ = action::discard;
    if (is_counted(dropped.choice))
        output_.pass_over(dropped.name);
    if (!dropped.bytes.empty())
        output_.skip(dropped.bytes.size());
}

void archive_members::judge_held_by_start() {
    if (is_hidden(held_->choice) || !starts_like_json(held_->bytes, output_, content_.depth()))
        return drop_held();
    guessed_ = name_;
    read_held();
}

void archive_members::read_held() {
    held_member member = *std::exchange(held_, std::nullopt);
    name_ = member.name;
    begin_reading();
    if (member.refusal.empty())
        write(member.bytes);
    else
        refuse(std::move(member.refusal));
}

} // namespace sluice::detail
