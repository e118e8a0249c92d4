#pragma once
// The event engine: the authority on every verdict. It is a reader's sink, and holds one frame for each open
// container, so its memory follows the depth and the schema, never the data.
//
// It evaluates one value at a time, and knows nothing of records, files or threads. Its listener says what is
// demanded of the value. Runs of a container's items may be evaluated elsewhere; see demands.hpp.

#include "events/plain_containers.hpp"
#include "events/reporter.hpp"
#include "schema/analysis.hpp"
#include "syntax/string_collector.hpp"

namespace sluice::detail {

class event_engine {
public:
    event_engine(engine_listener& listener, resources const& allowed, bool unique_names);

    /// Drops every open value, and gives back what the tallies hold.
    void reset();
    /// How many containers are open.
    [[nodiscard]] std::size_t depth() const { return depth_; }
    /// The top-level value that the reader has finished is well framed.
    void end_top_value(std::uint64_t end) { end_value(*stack_[1], end); }
    /// Tells the listener of the faults that wait for that.
    void send_faults() { report_.faults.flush(); }
    /// Those that repeat one another all count.
    [[nodiscard]] std::uint64_t errors_so_far() const { return report_.faults.sent() + failed_rows_; }
    /// Where the text begins that the listener must keep.
    [[nodiscard]] std::uint64_t held_from() const;
    /// Of the member names that lead to the innermost container.
    [[nodiscard]] std::uint64_t names_size() const { return top_->names_size; }
    /// About all that it holds, but for what it claims from `resources::memory`. It takes a step for each
    /// level.
    [[nodiscard]] std::uint64_t memory() const;
    /// Sets the path and the pointer of the value that is `depth` containers deep.
    /// Returns whether they start at the label.
    bool write_path(error& out, std::size_t depth) const { return report_.write_path(out, depth + 1); }

    // For text that cannot be read. `in_child`: the fault lies in the innermost container's current member or
    // item, which may not have begun.

    /// Reports a fault that is not the schema's.
    void raise_unread(position const& where, bool in_child, std::string_view code, std::string message);
    /// Reports the duplicates that the open arrays have sent to disk.
    void report_spilled();
    /// Drops the open containers past `depth`. The outermost of them is left as a value that has begun.
    void unwind(std::size_t depth);
    /// Ends the value that has begun, with no verdict and no keys.
    void end_unread(std::uint64_t end);
    /// Such as `inside item features[17]`, by the outermost array. Empty if there is none.
    [[nodiscard]] std::string whereabouts(bool in_child) const;

    // The reader's sink.

    /// It asks for a pause at each place from there on where a run of items may start.
    void pause_from(std::uint64_t offset) { pause_from_ = offset; }
    bool open(kind_set container, position const& start);
    bool close(std::uint64_t end);
    void name(std::string_view text, position const& start) {
        if (top_->plain != nullptr)
            member_schema_ =
                &plain_member_schema(*top_, text, top_->plain->object.names.find(text), anything_);
        else
            link_name(text, start);
    }
    /// The input has the lane's padding.
    void name_in_place(std::string_view text, position const& start) {
        if (top_->plain != nullptr && top_->plain->object.names.size() != 0)
            member_schema_ =
                &plain_member_schema(*top_, text, top_->plain->object.names.find_padded(text), anything_);
        else
            take_rare_name(text, start);
    }
    std::uint64_t admit_long_name();
    string_needs begin_string(position const& start);
    bool end_string(scalar const& value, std::uint64_t end);
    bool whole_scalar(scalar const& value, position const& start, std::uint64_t end) {
        if (node const* const wanted = plain_child();
            wanted != nullptr && judge(*wanted, value) == verdict::passed)
            ++top_->count;
        else if (!top_->is_plain_set || !takes_into_set(value))
            end_scalar(begin_value(start, value.kind), value, end);
        return goes_on(end);
    }
    bool skips_number(std::uint64_t whole, bool is_negative, bool has_fraction, std::uint64_t end) {
        node const* const wanted = plain_child();
        if (wanted == nullptr || end >= pause_from_ ||
            !passes_unconverted(*wanted, whole, is_negative, has_fraction))
            return false;
        ++top_->count;
        return true;
    }

    // For runs of the innermost container's children, while the reader is paused. Each row of a table is
    // skipped, or else begun and taken.

    [[nodiscard]] kind_set container_kind() const { return top_->kind; }
    [[nodiscard]] std::uint64_t child_count() const { return top_->count; }
    /// Whether it has a type that a schema refuses.
    [[nodiscard]] bool is_container_refused() const;
    /// Whether all its rules are sure to count, so that what it demands of its children can no longer change.
    [[nodiscard]] bool has_only_immediate_rules() const;
    /// Whether an error about a child that has ended may still come.
    [[nodiscard]] bool has_pending_faults() const;

    enum class demand_reach : std::uint8_t { none, next_child, all_children };
    demand_reach find_demands(item_demands& out);
    /// The reader has paused there.
    void pause_at(std::uint64_t offset) { reach(offset); }
    /// Does the bulk of the tallies' work for the tables that come next, on all threads.
    void insert_ahead(std::span<item_table* const> tables);
    /// Takes the rows from `row` on of which there is nothing to say. Returns the next, or `limit`.
    std::size_t skip_rows(item_table const& table, std::size_t row, std::size_t limit);
    void begin_row(position const& start);
    void take_row(item_table const& table, std::size_t row, position const& start,
                  text_origin const& origin = {});

private:
    /// Stands for a container outside the engine, while a value is its item.
    struct outer_container {
        item_demands const* demands = nullptr;
        std::size_t level = 0; ///< Of that value; 0 if there is none.
        std::size_t first_link = 0;
        std::uint64_t errors_before = 0;
        std::vector<evaluation> parents; ///< One for each demand. They have a mode, and no schema.
        captured_keys item;
        std::vector<link_result> results;
    };

    /// How the value that has ended came by its verdicts.
    enum class judged : std::uint8_t { by_evaluations, passed_at_once, unread };

    /// The schema of the value that comes next, if its container is plain and has no more to say of it.
    [[nodiscard]] node const* plain_child() const {
        if (top_->plain == nullptr)
            return nullptr;
        return top_->kind == kind::object ? member_schema_ : plain_item_schema(*top_, anything_);
    }
    [[nodiscard]] bool goes_on(std::uint64_t offset) const {
        return offset < pause_from_ || !may_pause(offset);
    }
    [[gnu::noinline]] void take_rare_name(std::string_view text, position const& start) { name(text, start); }
    frame& next_frame() { return depth_ + 1 < stack_.size() ? *stack_[depth_ + 1] : add_frame(); }

    void reach(std::uint64_t offset) {
        offset_ = offset;
        send_due_faults();
    }
    void begin_step(std::uint64_t offset, error_queue::phase of) {
        reach(offset);
        report_.faults.begin_step(offset, of);
    }
    void send_due_faults() {
        if (report_.faults.has_ready() && !holds_back())
            report_.faults.flush();
    }

    // engine.cpp
    [[nodiscard]] bool holds_back() const;
    frame& add_frame();
    void enter(frame& value);
    static void prepare(frame& value, frame const& parent);
    frame& begin_value(position const& start, kind_set kinds);
    void end_scalar(frame& value, scalar const& content, std::uint64_t end);
    static bool passes_at_once(frame& value, scalar const& content);
    void evaluate_scalar(frame& value, scalar const& content);
    void raise_broken(frame& value, evaluation& state, rule_set broken, scalar const& content);
    void begin_container(frame& value);
    void end_container(frame& value);
    static void capture(frame& value, std::string_view text);
    void settle(frame& value);
    void end_value(frame& value, std::uint64_t end);
    void end_step();

    // watched.cpp
    void begin_watched(frame& value, kind_set kinds);
    void attach(outer_container& outer, item_demands const& demands, frame& value) const;
    evaluated_item detach(outer_container& outer, frame const& value);
    void end_watched(frame const& value, std::uint64_t end);

    // objects.cpp
    void begin_object(frame& object);
    void link_name(std::string_view text, position const& start);
    void link_member(frame& object, evaluation& state, frame& value);
    static void link_unevaluated_member(frame& object, evaluation& state, frame& value);
    void check_name(frame& object, evaluation& state, frame& value);
    void track_name(frame& object, frame& value);
    void finish_names(frame& object);

    // tags.cpp
    static void begin_choosers(frame& object);
    static void watch_member(frame& object, frame& value, kind_set kinds);
    void read_tags(frame& value, scalar const& content);
    void end_tags(frame& object);
    void take_reading(tag_watcher const& watcher, tag_reading reading, branch_chooser::tag_place place);

    // arrays.cpp
    void begin_array(frame& array);
    bool takes_into_set(scalar const& item);
    void begin_item(frame& array, frame& value);
    static void link_item(frame& array, frame& value);
    static void link_unevaluated_item(frame& array, evaluation& state, frame& value);
    void check_surplus(frame& array, position const& start);
    void end_item(frame& array, frame const& value, std::uint64_t end);
    void check_matches(frame& array, evaluation& state, position const& start);
    void raise_violations(frame& array, evaluation& state, occurrence const& item);
    void finish_tallies(frame& array);
    void check_items(frame& array, evaluation& state);

    // runs.cpp
    [[nodiscard]] bool may_pause(std::uint64_t offset) const;
    demand_reach find_member_demands(item_demands& out);
    void link_results(item_table const& table, std::size_t row, frame& value, text_origin const& origin);
    void label_row();
    void end_row_step();

    engine_listener& listener_;
    resources const& resources_;
    bool unique_names_;
    hasher const& hashes_ = hasher::instance();
    node const& anything_ = anything();
    node const* member_schema_ = nullptr; ///< After a name in a plain object.
    std::deque<frame> frames_;            ///< The first stands for the top level.
    std::vector<frame*> stack_;           ///< The same, quicker to index.
    frame* top_ = nullptr;                ///< The innermost open container, or the first frame.
    std::size_t depth_ = 0;
    reporter report_;
    std::array<outer_container, outer_container_count> outer_;
    std::size_t labelled_level_ = 0;
    evaluation nobody_; ///< The parent of a container that no schema describes.
    frame name_frame_;
    std::vector<violation> violations_;
    std::vector<frame*> long_name_holders_; ///< The frames that have held a long name, outermost first.
    std::uint64_t failed_rows_ = 0;         ///< Their errors were sent where they were evaluated.
    std::uint64_t pause_from_ = unbounded;
    std::uint64_t offset_ = 0; ///< Of the latest step.
    judged judged_ = judged::by_evaluations;
    bool has_held_items_ = false;  ///< Until then, no search through the frames is needed.
    bool has_begun_value_ = false; ///< The frame after the top has a value that has not ended.
    bool modes_are_stale_ = false;
};

} // namespace sluice::detail
