#include <sluice/validate.hpp>

#include "api/access.hpp"
#include "framing/text_buffer.hpp"
#include "lane/lane.hpp"
#include "runtime/work_scope.hpp"

namespace sluice {
namespace detail {

/// Offers messages to the fast lane, with none of a run's framing and merging.
class message_lane {
public:
    explicit message_lane(std::shared_ptr<compiled_schema const> schema) : schema_{std::move(schema)} {}

    bool passes(std::string_view text) {
        text = without_trailing_space(text);
        if (text.empty() || text.size() > max_whole_value_size || gets_warning(text))
            return false;
        single_.restart(0);
        single_.commit(text.copy(single_.prepare(text.size()).data(), text.size()));
        scan_options const options{.layout = range_layout::sequence, .limits = limits_, .ends_input = true};
        return scan(options, single_.view().from(0), 1) == 1 && found_.values.front().end == text.size();
    }

    void check(std::span<std::string_view const> texts, std::span<bool> passed) {
        while (!texts.empty()) {
            std::size_t const count = join_lines(texts);
            if (count == 0)
                passed[0] = passes(texts[0]);
            check_lines(passed.first(count));
            texts = texts.subspan(std::max<std::size_t>(count, 1));
            passed = passed.subspan(std::max<std::size_t>(count, 1));
        }
    }

private:
    static constexpr std::size_t joined_size = 16U << 10U;

    static std::string_view without_trailing_space(std::string_view text) {
        while (!text.empty() && is_space(text.back()))
            text.remove_suffix(1);
        return text;
    }

    /// A message of a kind that the schema overlooks is left to a validator, which warns of it.
    [[nodiscard]] bool gets_warning(std::string_view text) const {
        if (schema_->coverage.overlooked == kind::none)
            return false;
        text = without_leading_space(text);
        return !text.empty() && (kinds_starting_with(text.front()) & schema_->coverage.overlooked) != 0;
    }

    /// Returns how many values in a row pass. A slow pattern is left to a validator, which can be stopped.
    std::size_t scan(scan_options const& options, std::string_view text, std::size_t stop) {
        try {
            work_scope const scope{&impatient_};
            lane_.scan(rules_, options, text, stop, found_);
            return found_.values.size();
        } catch (interrupted const&) {
            return 0;
        }
    }

    /// Copies as many messages as fit into `joined_`, each with a newline after it. Returns their count.
    std::size_t join_lines(std::span<std::string_view const> texts) {
        joined_.restart(0);
        char* const out = joined_.prepare(joined_size).data();
        starts_.assign(1, 0);
        std::size_t size = 0;
        for (std::string_view const text : texts) {
            if (text.size() >= joined_size - size || gets_warning(text))
                break;
            size += without_trailing_space(text).copy(out + size, text.size());
            out[size++] = '\n';
            starts_.push_back(size);
        }
        joined_.commit(size);
        return starts_.size() - 1;
    }

    void check_lines(std::span<bool> passed) {
        excerpt const text = joined_.view();
        scan_options const options{.layout = range_layout::lines, .within_line = true, .limits = limits_};
        auto const message = [&](std::size_t row) {
            return text.between(starts_[row], starts_[row + 1] - 1);
        };
        for (std::size_t row = 0; row < passed.size();) {
            std::string_view const rest = text.from(starts_[row]);
            std::size_t const count = scan(options, rest, rest.size());
            std::size_t const end = row + count;
            // The lines that passed are the messages only if both end at one offset. Otherwise a message has
            // a newline of its own, and each is checked by itself.
            if (count != 0 && (end > passed.size() || starts_[row] + found_.next != starts_[end])) {
                for (; row < std::min(end, passed.size()); ++row)
                    passed[row] = passes(message(row));
                continue;
            }
            std::ranges::fill(passed.subspan(row, count), true);
            if (row = end; row == passed.size())
                return;
            // The lane has stopped at this message, perhaps only because it spans several lines.
            passed[row] = is_one_of('\n', message(row)) && passes(message(row));
            ++row;
        }
    }

    std::shared_ptr<compiled_schema const> schema_;
    read_limits limits_ = lane_limits(options{}, 0);
    scan_rules rules_{{{schema_->rules->root, false}}, {}};
    fast_lane lane_{*schema_->shapes, default_kernel()};
    scan_result found_;
    std::atomic<bool> const is_stopping_{true};
    /// These resources are always stopping, so the first poll of slow work ends it.
    run_resources const impatient_{.memory = {}, .is_stopping = &is_stopping_};
    text_buffer single_;
    text_buffer joined_;
    std::vector<std::size_t> starts_; ///< Where each message starts in `joined_`, and where the last ends.
};

} // namespace detail

quick_check::quick_check(schema const& rules)
    : lane_{std::make_unique<detail::message_lane>(detail::access::inside(rules))} {}

quick_check::quick_check(quick_check&& other) noexcept = default;
quick_check& quick_check::operator=(quick_check&& other) noexcept = default;
quick_check::~quick_check() = default;

bool quick_check::passes(std::string_view text) {
    return lane_->passes(text);
}

void quick_check::check(std::span<std::string_view const> texts, std::span<bool> passed) {
    if (passed.size() != texts.size())
        throw std::invalid_argument{"there must be one result for each text"};
    lane_->check(texts, passed);
}

} // namespace sluice
