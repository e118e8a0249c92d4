#pragma once
// What `schedule` needs of anything that reads JSON texts: validation is one such consumer. The schedule
// decides which thread reads what, and never looks inside a result.
//
// A `text_reader` goes through a text from its start. Where a *range* of sibling values begins, it offers
// their `range_context`. Meanwhile, workers give `range_reader`s places further on at which such a range
// might start. The text reader takes a result only if it arrives at that very byte with an equal context:
//
//     [ {"a":1}, {"a":"x, 2"}, {"a":3}, {"a":4} ]
//       ^ reader          ^ a wrong guess, which is dropped
//                              ^ a right one: the reader skips to the end of that worker's range
//
// So a wrong guess costs time and changes nothing, and no serial scan stands before the workers.

#include <memory>

#include "framing/extents.hpp"
#include "runtime/resources.hpp"

namespace sluice::detail {

/// All that it takes to read a range apart from what is around it. A consumer adds what it needs.
struct range_context {
    range_layout layout = range_layout::items;
    bool has_separators = false; ///< As in RFC 7464.

    virtual ~range_context() = default;

    [[nodiscard]] bool is_top_level() const { return layout >= range_layout::lines; }
    [[nodiscard]] virtual bool equals(range_context const& other) const = 0;
    [[nodiscard]] virtual std::shared_ptr<range_context const> copy() const = 0;
    /// Whether the consumer does better with many results at once, so that it is worth waiting for them.
    [[nodiscard]] virtual bool prefers_many() const { return false; }
};

/// What came of a stretch of input. It refers to no input text. A consumer adds what it has found.
struct read_result {
    // For a range. Its lines are counted from its own start.
    std::uint64_t begin = 0;
    position end;
    bool ends_at_value = false; ///< `end` is the start of the next value, and not the end of the last.

    std::uint64_t worker_bytes = 0; ///< How much of it was read out of turn.

    virtual ~read_result() = default;

    [[nodiscard]] virtual std::size_t value_count() const = 0;
    [[nodiscard]] virtual std::size_t memory() const = 0;
};

/// A range ends once its result has this size.
inline constexpr std::size_t max_range_result_size = 2U << 20U;

/// Why a range has ended.
enum class range_end : std::uint8_t {
    finished, ///< It has reached its stop or its container's end, or its result is full.
    cut,      ///< The text ends inside the next value.
    left,     ///< The next value is left to be read in its turn.
};

/// Takes results in order. It may swap the result for an empty one.
using result_sink = std::function<void(std::unique_ptr<read_result>&)>;

class range_reader : public interface {
public:
    /// Reads the values from `start` on that start before `stop`. The text is padded. `start` is only a
    /// guess, so nothing may be reported but through the result.
    virtual range_end read(range_context const& context, excerpt text, std::uint64_t start,
                           std::uint64_t stop, read_result& out) = 0;
};

/// Reads one text after another, and gives its results to a sink, piece by piece.
class text_reader : public interface {
public:
    /// `is_in_collection`: the text was found in a folder or an archive, and not named by itself.
    virtual void begin(std::string_view name, bool is_in_collection) = 0;
    /// Goes on in `text`, which is padded and reaches back to `keep_from()`. Returns true once it stands at a
    /// range at or past `stop`, or at one in a container that it has entered. False if it takes more input.
    virtual bool advance(excerpt text, input_state more, std::uint64_t stop) = 0;
    /// The context of the range that starts here, or null.
    virtual range_context const* context() = 0;
    /// Takes the first few of consecutive results under that context, and returns how many.
    virtual std::size_t take(std::span<read_result* const> results) = 0;
    /// No more of the text can be read, for that reason.
    virtual void fail(excerpt text, std::string message) = 0;
    virtual void end() = 0;

    virtual void warn(std::string_view message) = 0;
    /// A limit has ended the run at that place.
    virtual void end_run(position const& where, limit_error const& cause) = 0;
    /// Gives the sink all that it has found.
    virtual void hand_over() = 0;
    /// Drops a text that is still open, and what has not been handed over.
    virtual void reset() = 0;

    [[nodiscard]] virtual position const& where() const = 0;
    [[nodiscard]] virtual std::uint64_t keep_from() const = 0;
    /// The rest of the text is of no use to it.
    [[nodiscard]] virtual bool has_given_up() const = 0;
    /// About all that it holds, but for the text.
    [[nodiscard]] virtual std::uint64_t memory() const = 0;
};

/// Whose thread a text reader runs on.
enum class turn : bool { ahead, own };

class consumer : public interface {
public:
    // Any thread may call these. What they make is used by one thread, and `resources` outlive it.
    [[nodiscard]] virtual std::unique_ptr<read_result> make_result() const = 0;
    virtual std::unique_ptr<range_reader> make_range_reader(run_resources const& resources) = 0;
    virtual std::unique_ptr<text_reader> make_text_reader(run_resources const& resources, turn when,
                                                          result_sink sink) = 0;

    // Only the caller's thread calls these.

    /// Takes the results of all texts, in order. It may swap the result's contents for others.
    virtual void take(read_result& result) = 0;
    /// Deals with all that it has taken, since no more may come for a while.
    virtual void flush() {}
    /// Whether whole texts can be read before those in front of them have been taken.
    virtual bool can_read_ahead() { return true; }
    /// Whether its results hold the text of the records, and so are about as large.
    [[nodiscard]] virtual bool keeps_text() const { return false; }
};

} // namespace sluice::detail
