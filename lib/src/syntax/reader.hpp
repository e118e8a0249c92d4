#pragma once
// Boost.JSON's SAX parser, with what it lacks: byte positions, exact numbers, named causes, and pauses.
//
// A cursor follows the parser from token to token. No parser outlives a call: to go on, the reader primes a
// fresh one with a few bytes that stand for the innermost open container. After `[[1,{"a":2`, for example,
// those are `{"":""`. A fresh parser every few levels also keeps the recursion shallow at any depth.
//
// So the parser never resumes inside a token, where some versions overrun their buffers (boostorg/json issue
// 876). A string that it cannot give in place, because it has escapes or is cut, is read by the cursor. So
// is a number that it refuses, which keeps the limits our own.
//
// The sink has these members. Where one returns false inside a container, the reader pauses.
//
//     bool open(kind_set, position const&);
//     bool close(std::uint64_t end);
//     void name(std::string_view, position const&);
//     string_needs begin_string(position const&);
//     bool end_string(scalar const&, std::uint64_t end);
//     bool whole_scalar(scalar const&, position const&, std::uint64_t end);
//
// A string that needs no joining comes by `whole_scalar`. Before a number is converted, the sink may judge it
// by its integer part alone, and then returns true from
//
//     bool skips_number(std::uint64_t whole, bool is_negative, bool has_fraction, std::uint64_t end);
//
// A sink that holds the names of the open objects has one more member. The reader calls it before a long
// name, to learn the size of the names above that one:
//
//     std::uint64_t admit_long_name();

#include <algorithm>

#include <boost/json/basic_parser_impl.hpp>

#include "syntax/cursor.hpp"
#include "syntax/number.hpp"
#include "value/bytes.hpp"

namespace sluice::detail {

template <class Sink>
class reader : public cursor {
public:
    reader(Sink& sink, read_limits limits) : cursor{limits}, sink_{sink}, parser_{parser_options(), *this} {}

    /// Reads on in `input`, which reaches back to `where()`. `is_last` says that nothing follows it.
    read_status read(excerpt input, bool is_last) {
        input_ = input;
        outcome_.reset();
        while (!outcome_) {
            if (in_string_)
                continue_string(is_last);
            else if (!parse())
                read_refused_token(is_last);
        }
        return *outcome_;
    }

private:
    static constexpr std::size_t levels_per_parser = 24;
    using error_code = boost::system::error_code;
    using text = boost::json::string_view;

    struct handler {
        static constexpr std::size_t max_object_size = SIZE_MAX;
        static constexpr std::size_t max_array_size = SIZE_MAX;
        static constexpr std::size_t max_key_size = SIZE_MAX;
        static constexpr std::size_t max_string_size = SIZE_MAX;

        explicit handler(reader& owner) : self{owner} {}

        bool on_array_begin(error_code& e) { return self.priming_ || go_on(self.open(kind::array), e); }
        bool on_object_begin(error_code& e) { return self.priming_ || go_on(self.open(kind::object), e); }
        bool on_array_end(std::size_t, error_code& e) { return go_on(self.close(), e); }
        bool on_object_end(std::size_t, error_code& e) { return go_on(self.close(), e); }
        static bool on_key_part(text, std::size_t, error_code& e) { return go_on(false, e); }
        static bool on_string_part(text, std::size_t, error_code& e) { return go_on(false, e); }
        bool on_key(text last, std::size_t, error_code& e) {
            return self.priming_ || go_on(self.name(last), e);
        }
        bool on_string(text last, std::size_t, error_code& e) {
            return self.priming_ || go_on(self.string(last), e);
        }
        bool on_int64(std::int64_t value, text last, error_code& e) {
            auto const bits = static_cast<std::uint64_t>(value);
            return go_on(self.number(last, value < 0 ? -bits : bits), e);
        }
        bool on_uint64(std::uint64_t, text last, error_code& e) { return go_on(self.number(last), e); }
        bool on_double(double, text last, error_code& e) { return go_on(self.number(last), e); }
        bool on_bool(bool value, error_code& e) {
            return go_on(self.literal({kind::boolean, value ? "true" : "false"}), e);
        }
        bool on_null(error_code& e) { return go_on(self.literal({kind::null, "null"}), e); }
        static bool on_number_part(text, error_code&) { return true; }
        static bool on_document_begin(error_code&) { return true; }
        static bool on_document_end(error_code&) { return true; }
        static bool on_comment_part(text, error_code&) { return true; }
        static bool on_comment(text, error_code&) { return true; }

        static bool go_on(bool goes_on, error_code& error) {
            if (!goes_on) [[unlikely]]
                error.assign(ECANCELED, boost::system::generic_category());
            return goes_on;
        }

        reader& self;
    };

    static boost::json::parse_options parser_options() {
        boost::json::parse_options options;
        options.max_depth = levels_per_parser + 2;
        return options;
    }

    /// Runs a fresh parser from the cursor on. Returns false if it stopped at a token that it cannot give.
    bool parse() {
        parser_.reset();
        parser_floor_ = depth();
        has_left_parser_ = false;
        error_code error;
        if (std::string_view const context = context_text(); !context.empty()) {
            priming_ = true;
            parser_.write_some(true, context.data(), context.size(), error);
            priming_ = false;
        }
        std::string_view const rest = input_.from(where_.offset);
        parser_.write_some(true, rest.data(), rest.size(), error);
        return has_left_parser_ || outcome_;
    }

    /// Abandons the parser at the cursor. Without an outcome, a fresh one goes on.
    bool leave(std::optional<read_status> outcome) {
        outcome_ = outcome;
        has_left_parser_ = true;
        return false;
    }

    bool after_value(bool sink_goes_on) {
        next_ = expecting::comma;
        if (closers_.empty())
            return leave(read_status::finished);
        if (!sink_goes_on)
            return leave(read_status::paused);
        return depth() >= parser_floor_ || leave(std::nullopt);
    }

    bool open(kind_set container) {
        move_to_token();
        if (outer_depth_ + depth() >= limits_.depth)
            return fail_too_deep();
        bool const is_array = container == kind::array;
        bool const sink_goes_on = sink_.open(container, where_);
        closers_ += is_array ? ']' : '}';
        next_ = is_array ? expecting::first_item : expecting::first_name;
        ++where_.offset;
        if (!sink_goes_on)
            return leave(read_status::paused);
        return depth() < parser_floor_ + levels_per_parser || leave(std::nullopt);
    }

    bool close() {
        move_to_token();
        closers_.pop_back();
        return after_value(sink_.close(++where_.offset));
    }

    bool give_scalar(scalar const& value, std::uint64_t end) {
        bool const sink_goes_on = sink_.whole_scalar(value, where_, end);
        where_.offset = end;
        return after_value(sink_goes_on);
    }

    bool literal(scalar const& value) {
        move_to_token();
        return give_scalar(value, where_.offset + value.text.size());
    }

    /// Offers the sink a number by its integer part. `whole` is the absolute value, if the parser gave one.
    bool skips_number(std::string_view lexeme, std::optional<std::uint64_t> whole, std::uint64_t end) {
        bool const is_negative = lexeme.front() == '-';
        if (whole)
            return sink_.skips_number(*whole, is_negative, false, end);
        std::uint64_t size = 0;
        std::size_t at = is_negative ? 1 : 0;
        for (; at < lexeme.size() && at < head_digits && is_digit(lexeme[at]); ++at)
            size = size * 10 + static_cast<unsigned>(lexeme[at] - '0');
        return lexeme.substr(at).starts_with('.') && std::ranges::all_of(lexeme.substr(at + 1), is_digit) &&
               sink_.skips_number(size, is_negative, true, end);
    }

    bool number(text last_piece, std::optional<std::uint64_t> whole = {}) {
        std::uint64_t const end = input_.offset_of(last_piece.data() + last_piece.size());
        // The parser reads `012` or `1x` as a number and then something else. It is one bad token.
        if (end < input_.end && *input_.at(end) != ',' && is_word_byte(*input_.at(end)))
            return false;
        move_to_token();
        std::string_view const lexeme = input_.between(where_.offset, end);
        if (lexeme.size() > limits_.number_size)
            return fail_long_number();
        if (!skips_number(lexeme, whole, end))
            return give_number(lexeme, end);
        where_.offset = end;
        return after_value(true);
    }

    [[gnu::noinline]] bool give_number(std::string_view lexeme, std::uint64_t end) {
        if (has_huge_exponent(lexeme))
            return fail_huge_exponent();
        decimal const value = decimal::parse(lexeme);
        return give_scalar(scalar::of_number(lexeme, value), end);
    }

    /// Whether the parser gave a string as it stands in the input. If so, the cursor is at its opening quote.
    bool moves_to_whole(text raw) {
        position const before = where_;
        move_to_token();
        if (raw.data() == input_.at(where_.offset) + 1 && raw.size() <= limits_.string_size) [[likely]]
            return true;
        where_ = before;
        return false;
    }

    bool name(text raw) {
        if (raw.size() >= long_name_size || !moves_to_whole(raw))
            return false;
        sink_.name(raw, where_);
        where_.offset += raw.size() + 2;
        next_ = expecting::colon;
        return true;
    }

    bool string(text raw) {
        return moves_to_whole(raw) && give_scalar(scalar::of_string(raw), where_.offset + raw.size() + 2);
    }

    [[gnu::noinline]] void read_refused_token(bool is_last) {
        if (move_over_gap()) {
            in_string_ = true;
            string_start_ = where_;
            ++where_.offset;
            collector_.begin(expects_name() ? string_needs{} : sink_.begin_string(string_start_));
        } else if (std::string_view const lexeme = find_number(is_last); !lexeme.empty()) {
            give_number(lexeme, where_.offset + lexeme.size());
        }
    }

    [[gnu::noinline]] void continue_string(bool is_last) {
        std::optional<scalar> const value = read_string(is_last);
        if (!value)
            return;
        if (!expects_name()) {
            after_value(sink_.end_string(*value, where_.offset));
        } else if (value->text.size() < long_name_size || has_room_for_name(value->text.size())) {
            sink_.name(value->text, string_start_);
            next_ = expecting::colon;
        }
        collector_.release();
    }

    bool has_room_for_name(std::uint64_t size) {
        if constexpr (requires { sink_.admit_long_name(); })
            return may_hold_names(sink_.admit_long_name() + size);
        else
            return true;
    }

    Sink& sink_;
    boost::json::basic_parser<handler> parser_;
    std::size_t parser_floor_ = 0; ///< The depth at which the present parser was primed.
    bool priming_ = false;
    bool has_left_parser_ = false;
};

} // namespace sluice::detail
