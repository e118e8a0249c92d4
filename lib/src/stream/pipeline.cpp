#include "stream/pipeline.hpp"

#include "stream/record_rules.hpp"

namespace sluice::detail {
namespace {

lane_job limits_of(options const& chosen) {
    lane_job job;
    job.limits = {chosen.max_depth, chosen.max_number_size,
                  std::min(chosen.max_string_size, chosen.max_record_size / 2)};
    job.unique_names = chosen.unique_names;
    return job;
}

std::optional<json_pointer> records_pointer(options const& chosen) {
    if (chosen.at && (chosen.input == input_format::ndjson || chosen.input == input_format::seq))
        throw std::invalid_argument{
            "--at points into one document, so it cannot go with --input ndjson or seq"};
    return chosen.at ? std::optional{pointer_from_user(*chosen.at)} : std::nullopt;
}

} // namespace

pipeline::pipeline(std::shared_ptr<compiled_schema const> schema, options chosen)
    : schema_{std::move(schema)}, options_{std::move(chosen)}, record_rules_{record_rules_of(options_)},
      setup_{
          schema_->rules->root,
          options_.scope,
          record_rules_.get(),
          records_pointer(options_),
          options_.unique_names,
          false,
          {options_.shared_memory ? options_.shared_memory : std::make_shared<memory_pool>(options_.memory),
           options_.temp_dir, options_.spill}},
      results_{setup_.room, [this](std::uint64_t record,
                                   position const& start) { return engine_.locate_record(record, start); }},
      engine_{setup_, results_}, splitter_{engine_, results_.totals,
                                           options_.engine == engine::events ? nullptr : &schema_->shapes,
                                           limits_of(options_)},
      framer_{options_, engine_, splitter_, results_}, intake_{options_, framer_, splitter_, setup_.room},
      decoder_{options_.encoding, intake_} {
    if (!options_.encoding.empty())
        make_text_converter(options_.encoding);
}

result_handlers& pipeline::handlers() {
    if (has_begun_)
        throw std::logic_error{"callbacks must be set before any input"};
    return results_.handlers;
}

void pipeline::reset() {
    results_.reset();
    engine_.release_memory();
    setup_.room.is_stopping = has_input_ = has_begun_ = has_gaps_ = is_finished_ = false;
}

template <class Step>
void pipeline::guarded(Step step) {
    if (is_finished_)
        throw std::logic_error{"the validator has finished; reset it first"};
    if (is_stopped())
        return;
    try {
        try {
            step();
        } catch (decode_error const& failure) {
            intake_.drain(supply::paused);
            if (intake_.wants_more())
                framer_.fail(failure.what());
        }
    } catch (interrupted const&) { // The flag says it all.
    } catch (out_of_room const& failure) {
        stop_for(failure.option, failure.what());
    } catch (std::bad_alloc const&) {
        engine_.release_memory();
        stop_for("memory", "there is not enough memory; a lower --memory leaves more to the rest");
    } catch (...) {
        stop();
        throw;
    }
}

void pipeline::stop_for(std::string_view option, std::string message) {
    stop();
    error found;
    found.file = input_name_;
    found.line = framer_.where().line;
    found.column = framer_.where().column();
    found.offset = framer_.where().offset;
    found.code = "limit";
    found.keyword = option;
    found.message = std::move(message);
    results_.send(found);
}

void pipeline::open_input(std::string name) {
    setup_.holds_records = results_.handlers.want_records();
    if (!std::exchange(has_begun_, true))
        engine_.begin_run();
    input_name_ = name;
    intake_.begin_input();
    decoder_.reset();
    framer_.begin(std::move(name));
    has_input_ = true;
}

void pipeline::end_input() {
    guarded([&] { decoder_.finish(); });
    guarded([&] {
        intake_.drain(supply::ended);
        has_gaps_ = has_gaps_ || framer_.has_given_up();
        results_.totals.bytes += framer_.where().offset;
        has_input_ = false;
    });
}

void pipeline::begin_input(std::string name) {
    if (has_input_)
        end_input();
    guarded([&] { open_input(std::move(name)); });
}

void pipeline::write(std::string_view bytes) {
    if (!has_input_)
        begin_input({});
    intake_.expected_size = bytes.size();
    guarded([&] { decoder_.input().take(bytes); });
}

std::span<char> pipeline::prepare() {
    if (!has_input_)
        begin_input({});
    std::span<char> room;
    if (wants_input())
        guarded([&] { room = decoder_.input().prepare(); });
    discards_room_ = room.empty();
    thread_local std::array<char, 512> unwanted;
    room = discards_room_ ? unwanted : room;
    offered_ = room.size();
    return room;
}

void pipeline::commit(std::size_t size) {
    if (size > std::exchange(offered_, 0))
        throw std::logic_error{"more was committed than prepared"};
    if (size != 0 && !discards_room_)
        guarded([&] { decoder_.input().commit(size); });
}

void pipeline::flush() {
    if (has_input_)
        guarded([&] { intake_.drain(supply::paused); });
}

void pipeline::fail_input(std::string message) {
    if (!has_input_)
        begin_input({});
    guarded([&] { throw decode_error{message}; });
}

summary pipeline::progress() const {
    summary totals = results_.totals;
    totals.bytes += has_input_ ? results_.stopped_at.value_or(framer_.where().offset) : 0;
    return totals;
}

summary pipeline::finish() {
    if (is_finished_)
        return progress();
    if (!has_begun_)
        begin_input({});
    if (has_input_)
        end_input();
    guarded([&] {
        engine_.end_run(!has_gaps_);
        results_.settle();
        for (std::string const& pointer : engine_.unmatched_keys())
            results_.totals.warnings.push_back("no record has a value at " + in_quotes(pointer) +
                                               ", so all have the same key there; is it a typo?");
    });
    is_finished_ = true;
    results_.count_open_record();
    engine_.release_memory();
    summary& totals = results_.totals;
    totals.complete = !is_stopped() && !has_gaps_;
    totals.valid = totals.complete && totals.errors == 0;
    return progress();
}

} // namespace sluice::detail
