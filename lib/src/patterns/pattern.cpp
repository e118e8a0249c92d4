#include "patterns/pattern.hpp"

#include <mutex>
#include <optional>

#include "patterns/analysis.hpp"
#include "patterns/backtracker.hpp"
#include "patterns/simulator.hpp"

namespace sluice::detail {
namespace {

bool has_length_in(length_range bounds, std::string_view text) {
    // A code point has one to four bytes.
    if (text.size() <= bounds.max && text.size() / 4 >= bounds.min)
        return true;
    std::size_t const length = count_code_points(text);
    return length >= bounds.min && length <= bounds.max;
}

} // namespace

/// Holds an engine that the first thread to need it makes. Later threads take no lock.
template <class Engine>
class on_first_use {
public:
    template <class Make>
    Engine const& get(Make const& make) {
        if (!is_made_.load(std::memory_order_acquire)) {
            std::scoped_lock const lock{mutex_};
            if (!made_)
                made_ = make();
            is_made_.store(true, std::memory_order_release);
        }
        return *made_;
    }

private:
    std::atomic<bool> is_made_ = false;
    std::mutex mutex_;
    std::unique_ptr<Engine const> made_;
};

struct pattern_automata {
    std::optional<automaton> whole; ///< None if the pattern refers back.
    /// The pattern with a large count made `*`. It serves long texts, whose length must then be in `lengths`.
    /// It makes `^[a-z]{1,4096}$` seven times as fast.
    std::optional<automaton> uncounted;
    length_range lengths;
};

struct pattern::engines {
    on_first_use<pattern_automata> automata;
    on_first_use<pattern_shortcuts> shortcuts;
    on_first_use<backtracker> backtracking;
    on_first_use<simulator> counting;
    on_first_use<std::optional<simulator>> unrolled; ///< None if it would be too large.
};

pattern::pattern(std::string source, pattern_syntax syntax)
    : source_{std::move(source)}, syntax_{syntax}, engines_{std::make_unique<engines>()} {
    check_pattern(source_, syntax_);
}

pattern::~pattern() = default;

pattern_automata const& pattern::automata() const {
    return engines_->automata.get([&] {
        auto made = std::make_unique<pattern_automata>();
        if (term parsed = parse(); !refers_back(parsed)) {
            made->whole.emplace(parsed);
            if (auto const bounds = extract_length_bounds(parsed)) {
                made->lengths = *bounds;
                made->uncounted.emplace(parsed);
            }
            automaton_.store(&*made->whole, std::memory_order_release);
        }
        return made;
    });
}

pattern_shortcuts const& pattern::shortcuts() const {
    return engines_->shortcuts.get([&] {
        auto made = std::make_unique<pattern_shortcuts>();
        pattern_automata const& ready = automata();
        if (!ready.whole)
            return made;
        for (spacing const spaces : {spacing::anywhere, spacing::inside_only, spacing::nowhere}) {
            std::uint64_t const max_size =
                ready.uncounted && ready.lengths.min <= 1
                    ? std::min(ready.uncounted->max_sure_text_size(spaces), ready.lengths.max)
                    : ready.whole->max_sure_text_size(spaces);
            if (max_size > made->max_text_size)
                *made = {max_size, spaces};
        }
        if (made->max_text_size == 0)
            made->ranges = ready.whole->sure_ranges();
        return made;
    });
}

verdict pattern::finds_with_any_engine(std::string_view text) const {
    pattern_automata const& automata = this->automata();
    if (!automata.whole)
        return backtracking().finds(text);
    bool const goes_by_length = automata.uncounted && text.size() >= automaton::long_text;
    if (goes_by_length && !has_length_in(automata.lengths, text))
        return verdict::failed;
    verdict const found = (goes_by_length ? automata.uncounted : automata.whole)->finds(text);
    return found != verdict::unknown ? found : finds_without_automaton(text);
}

backtracker const& pattern::backtracking() const {
    return engines_->backtracking.get([&] { return std::make_unique<backtracker>(parse()); });
}

/// Each engine here is slower on usual texts than the one before, and answers some that it cannot.
verdict pattern::finds_without_automaton(std::string_view text) const {
    constexpr std::uint64_t max_unrolled_size = 200'000;
    std::uint64_t const brief = 1'000'000 + 200 * text.size();
    std::uint64_t const patient = 200'000'000 + 5'000 * text.size();

    backtracker::budget const quick{256 + 16 * text.size(), 1U << 14U};
    if (verdict const found = backtracking().finds(text, quick); found != verdict::unknown)
        return found;
    simulator const& counting = engines_->counting.get(
        [&] { return std::make_unique<simulator>(parse(), nfa::purpose::simulating); });
    if (verdict const found = counting.finds(text, brief); found != verdict::unknown)
        return found;
    std::optional<simulator> const& unrolled = engines_->unrolled.get([&] {
        auto made = std::make_unique<std::optional<simulator>>();
        if (term const parsed = parse(); unrolled_size(parsed) <= max_unrolled_size)
            made->emplace(parsed, nfa::purpose::simulating_unrolled);
        return made;
    });
    verdict const found = (unrolled ? *unrolled : counting).finds(text, patient);
    return found != verdict::unknown ? found : backtracking().finds(text);
}

} // namespace sluice::detail
