// PCRE2 gets a pattern with every class spelled out, so that none of its own meanings apply. Its match limit
// does not count plain scanning, so callouts after long repeats add up the distance travelled. Callouts also
// run lookbehinds, which PCRE2 allows only at a fixed length.

#include "patterns/backtracker.hpp"

#include <algorithm>

#define PCRE2_CODE_UNIT_WIDTH 8
#include <fmt/format.h>
#include <pcre2.h>

#include "patterns/captures.hpp"

namespace sluice::detail {
namespace {

using form = term::form;

constexpr std::uint64_t work_for_any_text = 10'000'000;
constexpr std::uint64_t work_per_byte = 200;
constexpr std::size_t usual_stack = 256U << 10U;
constexpr std::size_t stack_per_byte = 256;
constexpr std::uint32_t short_repeat = 64;

/// A lookbehind's callout has the number 1 + 2 × its index, and one more if it is negated.
constexpr std::size_t most_lookbehinds = 127;

class translator {
public:
    explicit translator(std::vector<automaton>& lookbehinds) : lookbehinds_{lookbehinds} {}

    std::string translate(term const& pattern) {
        bool const is_anchored = pattern.is == form::sequence && !pattern.parts.empty() &&
                                 pattern.parts.front().is == form::text_start;
        // PCRE2's own search would start the match limit afresh at every place.
        out_ = is_anchored ? "" : "(?s:.*?)";
        write(pattern);
        return std::move(out_);
    }

private:
    void write(term const& part) {
        switch (part.is) {
        case form::set: return write_set(part.set);
        case form::sequence: return write_group("(?:", part, "");
        case form::choice: return write_group("(?:", part, "|");
        case form::capture: return write_group("(", part, "");
        case form::repeat: return write_repeat(part);
        case form::lookahead: return write_group(part.negated ? "(?!" : "(?=", part, "");
        case form::lookbehind: return write_lookbehind(part);
        case form::backreference: out_ += fmt::format("(?:\\g{{{}}}(?C0))", part.group); return;
        case form::text_start: out_ += "\\A"; return;
        case form::text_end: out_ += "\\z"; return;
        case form::word_boundary: out_ += part.negated ? "\\B" : "\\b"; return;
        }
    }

    void write_group(std::string_view opening, term const& group, std::string_view separator) {
        out_ += opening;
        for (term const& part : group.parts) {
            out_ += &part == group.parts.data() ? "" : separator;
            write(part);
        }
        out_ += ')';
    }

    void write_repeat(term const& repeat) {
        bool const is_metered = repeat.most > short_repeat;
        out_ += is_metered ? "(?C0)" : "";
        if (repeat.parts.front().is == form::set)
            write(repeat.parts.front());
        else
            write_group("(?:", repeat, "");
        out_ += fmt::format("{{{},{}}}{}{}", repeat.least,
                            repeat.most == term::endless ? "" : std::to_string(repeat.most),
                            repeat.lazy ? "?" : "", is_metered ? "(?C0)" : "");
    }

    void write_set(code_points const& set) {
        std::string inside;
        for (auto const [first, last] : set.ranges) {
            // No text holds a surrogate, and PCRE2 refuses to name one.
            unsigned const from = is_high_surrogate(first) || is_low_surrogate(first) ? 0xE000 : first;
            unsigned const to = is_high_surrogate(last) || is_low_surrogate(last) ? 0xD7FF : last;
            if (from <= to)
                inside += fmt::format("\\x{{{:x}}}-\\x{{{:x}}}", from, to);
        }
        out_ += '[' + (inside.empty() ? "^\\x{0}-\\x{10ffff}" : inside) + ']';
    }

    static bool captures(term const& part) {
        return part.is == form::capture || std::ranges::any_of(part.parts, captures);
    }

    void write_lookbehind(term const& look) {
        auto machine = automaton::looking_behind(look.parts.front());
        if (!machine || captures(look) || lookbehinds_.size() == most_lookbehinds)
            return write_group(look.negated ? "(?<!" : "(?<=", look, "");
        out_ += fmt::format("(?C{})", 1 + 2 * lookbehinds_.size() + (look.negated ? 1 : 0));
        lookbehinds_.push_back(std::move(*machine));
    }

    std::vector<automaton>& lookbehinds_;
    std::string out_;
};

struct meter {
    std::vector<automaton> const& lookbehinds;
    std::string_view text;
    std::uint64_t allowed = work_for_any_text + work_per_byte * text.size();
    std::uint64_t work = 0;
    std::size_t last_place = 0;
};

/// Returns 0 to go on, 1 to backtrack, and an error to give up.
int on_callout(pcre2_callout_block* block, void* data) {
    meter& state = *static_cast<meter*>(data);
    std::size_t const place = block->current_position;
    state.work += 1 + (place > state.last_place ? place - state.last_place : 0);
    state.last_place = place;
    if (state.work > state.allowed)
        return PCRE2_ERROR_CALLOUT;
    if (block->callout_number == 0)
        return 0;
    std::size_t const number = block->callout_number - 1;
    bool const found = state.lookbehinds[number / 2].finds_before(state.text.substr(0, place), state.work);
    return found == (number % 2 == 0) ? 0 : 1;
}

template <class Object>
using owned = std::unique_ptr<Object, void (*)(Object*)>;

owned<pcre2_jit_stack> make_stack(std::size_t size) {
    return {pcre2_jit_stack_create(usual_stack / 8, size, nullptr), pcre2_jit_stack_free};
}

} // namespace

backtracker::backtracker(term const& pattern) {
    refuse_stale_captures(pattern);
    std::string const source = translator{lookbehinds_}.translate(pattern);
    int error = 0;
    PCRE2_SIZE place = 0;
    code_ = {pcre2_compile(reinterpret_cast<PCRE2_SPTR>(source.data()), source.size(),
                           PCRE2_UTF | PCRE2_ANCHORED | PCRE2_MATCH_UNSET_BACKREF, &error, &place, nullptr),
             pcre2_code_free};
    if (!code_) {
        std::array<PCRE2_UCHAR, 256> message{};
        pcre2_get_error_message(error, message.data(), message.size());
        throw pattern_error{
            fmt::format("it cannot be run: {}", reinterpret_cast<char const*>(message.data()))};
    }
    pcre2_jit_compile(code_.get(), PCRE2_JIT_COMPLETE); // Where it fails, PCRE2 interprets.
}

verdict backtracker::finds(std::string_view text) const {
    thread_local owned<pcre2_match_data> const data{pcre2_match_data_create(1, nullptr),
                                                    pcre2_match_data_free};
    thread_local owned<pcre2_match_context> const context{pcre2_match_context_create(nullptr),
                                                          pcre2_match_context_free};
    thread_local owned<pcre2_jit_stack> const stack = make_stack(usual_stack);
    if (!data || !context)
        throw std::bad_alloc{};
    auto const match = [&](pcre2_jit_stack* used) {
        meter state{lookbehinds_, text};
        pcre2_jit_stack_assign(context.get(), nullptr, used);
        pcre2_set_callout(context.get(), on_callout, &state);
        pcre2_set_match_limit(context.get(),
                              static_cast<std::uint32_t>(std::min<std::uint64_t>(state.allowed, UINT32_MAX)));
        return pcre2_match(code_.get(), reinterpret_cast<PCRE2_SPTR>(text.empty() ? "" : text.data()),
                           text.size(), 0, PCRE2_NO_UTF_CHECK, data.get(), context.get());
    };
    int result = match(stack.get());
    for (std::size_t size = usual_stack;
         result == PCRE2_ERROR_JIT_STACKLIMIT && size <= usual_stack + stack_per_byte * text.size();) {
        size *= 4;
        result = match(make_stack(size).get());
    }
    return result >= 0 || result == PCRE2_ERROR_NOMATCH ? verdict_of(result >= 0) : verdict::unknown;
}

} // namespace sluice::detail
