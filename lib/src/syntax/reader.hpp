#pragma once
// Boost.JSON's SAX parser, with what it lacks: byte positions, exact numbers, named causes, and pauses.
//
// A cursor follows the parser from token to token. To pause, the reader aborts the parser; to go on, it
// primes a fresh one with a few bytes that stand for the innermost open container. The same move every few
// levels keeps the parser's recursion shallow at any depth.
//
// The sink has these members. Where one returns false, the reader pauses if it stands in an array.
//
//     bool open(kind_set, position const&);
//     bool close(std::uint64_t end);
//     void name(std::string_view, position const&);
//     string_needs begin_string(position const&);
//     bool end_string(scalar const&, std::uint64_t end);
//     bool whole_scalar(scalar const&, position const&, std::uint64_t end);
//
// A string comes by the last of these if it needs no joining. Before a number is converted, the sink may take
// it by its integer part alone, by returning true from
//
//     bool skips_number(std::uint64_t whole, bool is_negative, bool has_fraction, std::uint64_t end);

#include <algorithm>
#include <functional>

#include <boost/json/basic_parser_impl.hpp>

#include "syntax/cursor.hpp"
#include "syntax/string_collector.hpp"
#include "value/bytes.hpp"
#include "value/json_text.hpp"

namespace sluice::detail {

template <class Sink>
class reader : public cursor {
public:
    reader(Sink& sink, read_limits limits) : cursor{limits}, sink_{sink}, parser_{parser_options(), *this} {}

    /// Reads on in `input`, which reaches back to `where()`. `is_last` says that nothing follows it.
    read_status read(excerpt input, bool is_last) {
        input_ = input;
        outcome_ = read_status::needs_input;
        while (!is_broken_ && outcome_ == read_status::needs_input) {
            if (needs_fresh_parser_)
                prime();
            std::string_view const fresh = input_.from(parsed_);
            boost::system::error_code error;
            // Only at the top level does the end of input end a number; elsewhere it has cut one.
            parser_.write_some(true, fresh.data(), fresh.size(), error);
            if (!error && is_last && closers_.empty() && !in_string_)
                parser_.write_some(false, fresh.data() + fresh.size(), 0, error);
            if (needs_fresh_parser_ || outcome_ == read_status::failed)
                continue;
            parsed_ = input_.end;
            is_broken_ = error.failed();
            exponent_overflowed_ = is_broken_ && error == boost::json::error::exponent_overflow;
            break;
        }
        return outcome_ == read_status::needs_input ? stop_inside_value(is_last) : outcome_;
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
        bool on_key_part(text piece, std::size_t, error_code&) { return self.string_piece(piece); }
        bool on_string_part(text piece, std::size_t, error_code&) { return self.string_piece(piece); }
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

        static bool go_on(bool wanted, error_code& error) {
            if (!wanted) [[unlikely]]
                error.assign(ECANCELED, boost::system::generic_category());
            return wanted;
        }

        reader& self;
    };

    static boost::json::parse_options parser_options() {
        boost::json::parse_options options;
        options.max_depth = levels_per_parser + 2;
        return options;
    }

    void prime() {
        parser_.reset();
        needs_fresh_parser_ = false;
        parser_floor_ = depth();
        if (std::string_view const context = context_text(); !context.empty()) {
            boost::system::error_code error;
            priming_ = true;
            parser_.write_some(true, context.data(), context.size(), error);
            priming_ = false;
        }
    }

    /// Abandons the parser at the cursor.
    bool leave(read_status outcome) {
        outcome_ = outcome;
        parsed_ = where_.offset;
        needs_fresh_parser_ = true;
        return false;
    }

    bool after_value(bool sink_goes_on) {
        next_ = expecting::comma;
        if (closers_.empty())
            return leave(read_status::finished);
        if (!sink_goes_on && closer() == ']')
            return leave(read_status::paused);
        return depth() >= parser_floor_ || leave(read_status::needs_input);
    }

    bool open(kind_set container) {
        move_to_token();
        if (depth() >= limits_.depth)
            return fail_too_deep();
        bool const is_array = container == kind::array;
        bool const sink_goes_on = sink_.open(container, where_);
        closers_ += is_array ? ']' : '}';
        next_ = is_array ? expecting::first_item : expecting::first_name;
        ++where_.offset;
        if (!sink_goes_on && is_array)
            return leave(read_status::paused);
        return depth() < parser_floor_ + levels_per_parser || leave(read_status::needs_input);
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

    /// `whole` is the size of an integer, which the parser gives exactly.
    bool skips_number(std::string_view spelling, std::optional<std::uint64_t> whole, std::uint64_t end) {
        bool const is_negative = spelling.front() == '-';
        if (whole)
            return sink_.skips_number(*whole, is_negative, false, end);
        std::uint64_t size = 0;
        std::size_t at = is_negative ? 1 : 0;
        for (; at < spelling.size() && at < head_digits && is_digit(spelling[at]); ++at)
            size = size * 10 + static_cast<unsigned>(spelling[at] - '0');
        return spelling.substr(at).starts_with('.') &&
               std::ranges::all_of(spelling.substr(at + 1), is_digit) &&
               sink_.skips_number(size, is_negative, true, end);
    }

    bool number(text last_piece, std::optional<std::uint64_t> whole = {}) {
        std::uint64_t const end = input_.offset_of(last_piece.data() + last_piece.size());
        // The parser reads `012` or `1x` as a number and then something else. It is one bad token.
        if (end < input_.end && *input_.at(end) != ',' && is_word_byte(*input_.at(end)))
            return false;
        move_to_token();
        std::string_view const spelling = input_.between(where_.offset, end);
        if (spelling.size() > limits_.number_size)
            return fail_long_number();
        if (!skips_number(spelling, whole, end))
            return give_number(spelling, end);
        where_.offset = end;
        return after_value(true);
    }

    [[gnu::noinline]] bool give_number(std::string_view spelling, std::uint64_t end) {
        decimal const value = decimal::parse(spelling);
        return give_scalar(scalar::of_number(spelling, value), end);
    }

    /// Text without escapes comes straight from the input; other text from the parser's own buffer.
    [[nodiscard]] bool is_in_input(char const* byte) const {
        return std::less_equal{}(input_.data, byte) && std::less{}(byte, input_.at(input_.end));
    }

    /// Whether the piece is a whole string as it stands in the input.
    /// If so, the cursor is at its opening quote.
    bool moves_to_whole(text piece) {
        if (in_string_ || piece.size() > limits_.string_size) [[unlikely]]
            return false;
        move_to_token();
        return piece.data() == input_.at(where_.offset) + 1;
    }

    /// The cursor stands at the opening quote.
    void enter_string(bool is_name) {
        in_string_ = true;
        string_start_ = where_;
        ++where_.offset;
        collector_.begin(is_name ? string_needs{} : sink_.begin_string(string_start_));
    }

    [[gnu::noinline]] bool string_piece(text piece) {
        if (!in_string_) {
            move_over_gap();
            enter_string(expects_name());
        }
        collector_.add(piece);
        return true;
    }

    [[nodiscard]] bool holds_long_string() const {
        return where_.offset - string_start_.offset - 1 > limits_.string_size && collector_.keeps_all();
    }

    bool leave_string(text last_piece, bool is_name) {
        if (!in_string_) {
            move_to_token();
            enter_string(is_name);
        }
        char const* const piece_end = last_piece.data() + last_piece.size();
        if (is_in_input(piece_end))
            where_.offset = input_.offset_of(piece_end);
        else
            where_.offset += well_formed_prefix(input_.from(where_.offset));
        if (holds_long_string())
            return fail_long_string();
        ++where_.offset;
        in_string_ = false;
        return true;
    }

    bool name(text last_piece) {
        if (!moves_to_whole(last_piece))
            return joined_name(last_piece);
        sink_.name(last_piece, where_);
        where_.offset += last_piece.size() + 2;
        next_ = expecting::colon;
        return true;
    }

    [[gnu::noinline]] bool joined_name(text last_piece) {
        if (!leave_string(last_piece, true))
            return false;
        sink_.name(collector_.finish(last_piece).text, string_start_);
        next_ = expecting::colon;
        return true;
    }

    bool string(text last_piece) {
        return moves_to_whole(last_piece)
                   ? give_scalar(scalar::of_string(last_piece), where_.offset + last_piece.size() + 2)
                   : joined_string(last_piece);
    }

    [[gnu::noinline]] bool joined_string(text last_piece) {
        return leave_string(last_piece, false) &&
               after_value(sink_.end_string(collector_.finish(last_piece), where_.offset));
    }

    /// Brings the cursor as far as the input is sound, and says what stands there.
    read_status stop_inside_value(bool is_last) {
        if (!in_string_ && move_over_gap())
            enter_string(expects_name());
        if (in_string_) {
            where_.offset += well_formed_prefix(input_.from(where_.offset));
            if (holds_long_string())
                fail_long_string();
        } else if (stands_at_long_number()) {
            fail_long_number();
        } else if (std::string_view const rest = input_.from(where_.offset);
                   !is_last && expects_value() && word_size(rest) == rest.size()) {
            return read_status::needs_input; // The word's full length decides between limit and syntax.
        } else if (exponent_overflowed_) {
            fail_huge_exponent();
        }
        if (outcome_ == read_status::failed)
            return outcome_;
        return is_broken_ || is_last ? diagnose(is_last) : read_status::needs_input;
    }

    Sink& sink_;
    boost::json::basic_parser<handler> parser_;
    string_collector collector_;
    std::size_t parser_floor_ = 0; ///< The depth at which the present parser was primed.
    bool priming_ = false;
    bool exponent_overflowed_ = false;
};

} // namespace sluice::detail
