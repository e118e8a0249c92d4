#pragma once
// The event engine: the authority on every verdict. It is a reader's sink, and holds one frame for each open
// container, so its memory follows the depth and the schema, never the data.
//
// Frame 0 is the array of all records, which outlives any one input. A record is an item both of it and of
// the array in which it really stands.

#include "arrays/demands.hpp"
#include "events/reporter.hpp"
#include "schema/queries.hpp"
#include "schema/seal.hpp"
#include "syntax/string_collector.hpp"

namespace sluice::detail {

struct engine_setup {
    node const* schema = nullptr;
    schema_scope scope = schema_scope::top_level;
    node const* record_rules = nullptr; ///< Array rules from the options.
    std::optional<json_pointer> at;
    bool unique_names = false;
    bool holds_records = false; ///< The listener wants each record's text.
    resources room;
};

class event_engine {
public:
    event_engine(engine_setup const& setup, engine_listener& listener);

    void begin_run();
    /// Gives back what the tallies hold, once a run is over.
    void release_memory();
    void begin_input(std::string name) { report_.begin_input(std::move(name)); }
    /// Says whether this input's top-level values are records, before the first of them.
    void expect_sequence(bool is_sequence) { is_sequence_ = is_sequence; }
    /// Checks the rules over all records. If the run is not complete, only spilled duplicates are certain.
    void end_run(bool is_complete);

    /// Keeps the next record's errors back until it has ended.
    void stage_next_record() { stages_record_ = true; }
    /// The top-level value that the reader has finished is well framed. `end` is where its record ends.
    void end_top_value(std::uint64_t end);
    /// Reports a fault that is not the schema's, and drops every open value. An open record ends, invalid.
    /// `in_child`: the fault lies in the innermost container's current member or item,
    /// which may not have begun.
    void abandon(position const& where, bool in_child, std::string_view code, std::string message);
    /// Whether a record was open at `abandon`. It must then be ended.
    [[nodiscard]] bool has_open_record() const { return report_.record_level != 0; }
    void end_abandoned_record(std::uint64_t end);

    /// Where the text begins that the listener must keep.
    [[nodiscard]] std::uint64_t held_from() const;
    /// Such as `inside item features[17]`, by the outermost array. Empty if there is none.
    [[nodiscard]] std::string whereabouts(bool in_child);
    /// The pointers of `record_rules` at which no record had a value.
    [[nodiscard]] std::vector<std::string> unmatched_keys() const;

    [[nodiscard]] error locate_record(std::uint64_t record, position const& start) const {
        return report_.locate_record(record, start);
    }

    // The reader's sink. It asks for a pause at the first chance from `pause_from` on.
    std::uint64_t pause_from = unbounded;
    bool open(kind_set container, position const& start);
    bool close(std::uint64_t end);
    void name(std::string_view text, position const& start) {
        if (top_->plain != nullptr)
            note_plain_name(text);
        else
            link_name(text, start);
    }
    string_needs begin_string(position const& start);
    bool end_string(scalar const& value, std::uint64_t end);
    bool whole_scalar(scalar const& value, position const& start, std::uint64_t end) {
        if (node const* const wanted = plain_child();
            wanted != nullptr && judge(*wanted, value) == verdict::passed)
            ++top_->count;
        else if (!top_->is_plain_set || !takes_into_set(value))
            end_scalar(begin_value(start, value.kind), value, end);
        return end < pause_from;
    }
    bool skips_number(std::uint64_t whole, bool is_negative, bool has_fraction, std::uint64_t end) {
        node const* const wanted = plain_child();
        if (wanted == nullptr || !wanted->edges.empty() || (end >= pause_from && top_->kind == kind::array) ||
            !(has_fraction ? wanted->own_safe.decimals : wanted->own_safe.integers)
                 .holds(whole, is_negative, has_fraction))
            return false;
        ++top_->count;
        return true;
    }

    // For items that somebody else checks, while the reader is paused or stands between top-level values.

    /// False if the next item must come as events.
    bool find_demands(item_demands& out);
    /// Of items that met the demands, takes the leading ones whose positions are not needed.
    /// Returns how many.
    std::size_t take_plain_items(key_rows items);
    void prefetch(std::span<item_key const> keys) const;
    void take_item(std::span<item_key const> keys, position const& start, std::uint64_t end);
    /// Whether the items at hand are records.
    [[nodiscard]] bool is_at_records() const { return depth_ == 0 ? is_sequence_ : top_->holds_records; }

private:
    /// The schema of the value that comes next, if its container is plain and has no more to say of it.
    [[nodiscard]] node const* plain_child() const {
        node const* const container = top_->plain;
        if (container == nullptr || top_->kind == kind::object)
            return container != nullptr ? member_schema_ : nullptr;
        node const* const item = container->array.schema_of(top_->count);
        return top_->count == container->array.max_items ? nullptr : item != nullptr ? item : &anything_;
    }

    void note_plain_name(std::string_view text) {
        object_rules const& rules = top_->plain->object;
        std::uint32_t const number = rules.names.find(text);
        if (number != name_index::absent)
            top_->seen[number] = seen_mark::yes;
        top_->name = number != name_index::absent ? rules.names[number] : top_->own_name.assign(text);
        node const* const member = rules.schema_without_patterns(number);
        member_schema_ = member != nullptr ? member : &anything_;
    }

    frame& next_frame() { return depth_ + 1 < stack_.size() ? *stack_[depth_ + 1] : add_frame(); }

    // engine.cpp
    frame& add_frame();
    void enter(frame& value);
    void prepare(frame& value, frame const* parent);
    frame& begin_value(position const& start, kind_set kinds);
    void begin_top_value(frame& value, kind_set kinds);
    void begin_record(frame& value);
    void end_scalar(frame& value, scalar const& content, std::uint64_t end);
    static bool passes_at_once(frame& value, scalar const& content);
    void evaluate_scalar(frame& value, scalar const& content);
    void raise_broken(frame& value, evaluation& state, rule_set broken, scalar const& content);
    void begin_container(frame& value);
    void end_container(frame& value);
    static void capture(frame& value, std::string_view text);
    void end_value(frame& value, std::uint64_t end);
    void end_step();

    // objects.cpp
    void begin_object(frame& object);
    void link_name(std::string_view text, position const& start);
    void link_member(frame& object, evaluation& state, frame& value);
    static void link_unevaluated_member(frame& object, evaluation& state, frame& value);
    void check_name(frame& object, evaluation& state, frame& value);
    void track_name(frame& object, frame& value);
    void read_tag(frame& object, scalar const& content);
    void check_members(frame& object, evaluation& state);
    void finish_names(frame& object);

    // arrays.cpp
    void begin_array(frame& array);
    bool takes_into_set(scalar const& item);
    void begin_item(frame& array, frame& value);
    static void link_item(frame& array, frame& value);
    static void link_unevaluated_item(frame& array, evaluation& state, frame& value);
    void check_surplus(frame& array, position const& start);
    void end_item(frame& array, std::span<item_key const> keys, position const& start, std::uint64_t end);
    [[nodiscard]] bool refuses_records() const;
    void end_record(position const& start, std::uint64_t end);
    void note_matched_keys(std::span<item_key const> keys);
    void finish_tallies(frame& array);
    void check_items(frame& array, evaluation& state);

    engine_setup const& setup_;
    engine_listener& listener_;
    hasher const& hashes_ = hasher::instance();
    node const& anything_ = anything();
    node const* member_schema_ = nullptr; ///< After a name in a plain object.
    std::deque<frame> frames_;
    std::vector<frame*> stack_; ///< The same, quicker to index.
    frame* top_ = nullptr;      ///< The innermost open container, or frame 0.
    std::size_t depth_ = 0;
    reporter report_;
    evaluation user_; ///< The parent of the schema itself.
    frame name_frame_;
    std::vector<complaint> complaints_;
    std::vector<std::size_t> unmatched_slots_; ///< Those of frame 0 at which no record has had a value.
    bool is_sequence_ = false;
    bool stages_record_ = false;
    bool has_found_records_ = false;
    bool has_begun_value_ = false; ///< The frame after the top has a value that has not ended.
    bool has_settled_at_once_ = false;
    bool voices_are_stale_ = false;
};

} // namespace sluice::detail
