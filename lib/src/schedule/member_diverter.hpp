#pragma once

#include <string>

#include "input/byte_sink.hpp"

namespace sluice::detail {

/// Takes small members of archives whole, to have them evaluated out of turn.
class member_handler : public interface {
public:
    [[nodiscard]] virtual std::size_t max_member_size() const = 0;
    /// Returns false if the member must be read in its turn.
    virtual bool take_member(std::string_view name, std::string_view text) = 0;
    /// Returns when the results of all that it has taken are merged.
    virtual void finish_members() = 0;
};

/// Stands between a decoder and its sink. Workers could never get ahead inside a small member of an archive,
/// so each member is held until it proves big, and the small ones go to the handler whole.
class member_diverter final : public text_sink {
public:
    explicit member_diverter(text_sink& next) : next_{next} {}

    /// Without a handler, everything passes through.
    void begin_input(member_handler* handler) {
        handler_ = handler;
        is_holding_ = false;
    }
    /// Waits for the members that the handler has taken, and then passes on the member that is being held.
    void release();

    void begin_text(std::string_view member) override;
    std::span<char> prepare() override;
    void commit(std::size_t size) override;
    [[nodiscard]] bool wants_more() const override { return is_holding_ || next_.wants_more(); }
    void end_text() override;
    void fail_text(std::string message) override;
    void skipped(std::uint64_t size) override { next_.skipped(size); }
    void poll() override { next_.poll(); }
    void warn(std::string message) override;

private:
    text_sink& next_;
    member_handler* handler_ = nullptr;
    bool is_holding_ = false;
    std::string name_;
    std::string buffer_;
    std::size_t size_ = 0;
};

} // namespace sluice::detail
