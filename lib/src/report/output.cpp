#include <array>
#include <charconv>
#include <utility>

#include <fmt/format.h>
#include <sluice/error.hpp>

#include "value/json_text.hpp"
#include "value/plain_text.hpp"

namespace sluice {
namespace {

using detail::written;

/// Gathers the many small pieces of a line, so that the string grows once.
class line_writer {
public:
    // Clearing the pieces would take longer than writing a line.
    // NOLINTNEXTLINE(cppcoreguidelines-pro-type-member-init)
    explicit line_writer(std::string& out) : out_{out} {}

    /// `text` is one of our own, and short.
    [[gnu::always_inline]] void put(std::string_view text) {
        make_room(text.size());
        std::memcpy(end_, text.data(), text.size());
        end_ += text.size();
    }

    [[gnu::always_inline]] void put_number(std::string_view before, std::uint64_t number) {
        constexpr std::size_t max_digits = 20;
        put(before);
        make_room(max_digits);
        end_ = std::to_chars(end_, end_ + max_digits, number).ptr;
    }

    [[gnu::always_inline]] void put_string(std::string_view before, std::string_view text) {
        put(before);
        put_quoted(text);
    }

    void put_printable(std::string_view text) {
        if (text.size() <= room() && detail::copy_if_plain<written::on_terminal>(text, end_))
            end_ += text.size();
        else
            detail::append_printable(flush(), text);
    }

    std::string& flush() {
        return out_.append(detail::text_between(pieces_.data(), std::exchange(end_, pieces_.data())));
    }

private:
    [[nodiscard]] std::size_t room() const {
        return static_cast<std::size_t>(pieces_.data() + pieces_.size() - end_);
    }
    void make_room(std::size_t size) {
        if (size > room()) [[unlikely]]
            flush();
    }

    void put_quoted(std::string_view text) {
        if (2 * text.size() + 2 > room())
            return detail::append_quoted(flush(), text);
        char* end = end_ + 1;
        if (detail::copy_if_plain<written::in_string>(text, end)) {
            end += text.size();
        } else if (detail::copy_if_plain<written::on_terminal>(text, end)) {
            for (char const c : text) { // Messages have many quotes, so this takes no branch.
                *end = '\\';
                end += static_cast<int>(c == '"') | static_cast<int>(c == '\\');
                *end++ = c;
            }
        } else {
            return detail::append_quoted(flush(), text);
        }
        *end_ = *end = '"';
        end_ = end + 1;
    }

    std::string& out_;
    std::array<char, 1024> pieces_;
    char* end_ = pieces_.data();
};

} // namespace

void append_text(std::string& out, error const& error, colour style) {
    line_writer line{out};
    auto const paint = [&](std::string_view code) {
        if (style == colour::on)
            line.put(code);
    };
    paint("\x1B[1m");
    line.put_printable(error.file);
    line.put_number(error.file.empty() ? "" : ":", error.line);
    line.put_number(":", error.column);
    paint("\x1B[0m");
    line.put(": ");
    if (!error.path.empty()) {
        paint("\x1B[36m");
        line.put_printable(error.path);
        paint("\x1B[0m");
        line.put(": ");
    }
    line.put_printable(error.message);
    line.put(" ");
    paint("\x1B[31m");
    line.put("[");
    line.put_printable(error.code);
    line.put("]");
    paint("\x1B[0m");
    line.flush();
}

void append_json(std::string& out, error const& error) {
    line_writer line{out};
    line.put_string(R"({"type":"error","file":)", error.file);
    line.put_number(R"(,"line":)", error.line);
    line.put_number(R"(,"column":)", error.column);
    line.put_number(R"(,"offset":)", error.offset);
    if (error.record)
        line.put_number(R"(,"record":)", *error.record);
    else
        line.put(R"(,"record":null)");
    line.put_string(R"(,"path":)", error.path);
    line.put_string(R"(,"pointer":)", error.pointer);
    line.put_string(R"(,"code":)", error.code);
    line.put_string(R"(,"keyword":)", error.keyword);
    line.put_string(R"(,"schema_location":)", error.schema_location);
    line.put_string(R"(,"message":)", error.message);
    line.put_string(R"(,"expected":)", error.expected);
    line.put_string(R"(,"got":)", error.got);
    if (!error.indices.empty())
        line.flush() += fmt::format(R"(,"indices":[{}])", fmt::join(error.indices, ","));
    line.put("}");
    line.flush();
}

void append_json(std::string& out, summary const& totals) {
    out += fmt::format(
        R"({{"type":"summary","valid":{},"complete":{},"records":{},"invalid_records":{},"errors":{},"bytes":{},"faults":[)",
        totals.valid, totals.complete, totals.records, totals.invalid_records, totals.errors, totals.bytes);
    line_writer line{out};
    for (fault_group const& group : totals.faults) {
        line.put_string(&group == totals.faults.data() ? R"({"path":)" : R"(,{"path":)", group.path);
        line.put_string(R"(,"code":)", group.code);
        if (!group.member.empty())
            line.put_string(R"(,"member":)", group.member);
        line.put_number(R"(,"count":)", group.count);
        line.put_number(R"(,"first_line":)", group.first_line);
        line.put("}");
    }
    line.flush() += "]}";
}

std::string printable(std::string_view text) {
    std::string out;
    detail::append_printable(out, text);
    return out;
}

} // namespace sluice
