#pragma once
// bytes → decoder → intake → framer ┬→ reader → event engine ┬→ results
//                                   └→ splitter → fast lane ─┘

#include "input/decoder.hpp"
#include "stream/compiled_schema.hpp"
#include "stream/intake.hpp"

namespace sluice::detail {

/// All of one validation. It turns every failure of input or resources into an error.
class pipeline {
public:
    /// Throws `std::invalid_argument` for options that cannot be used.
    pipeline(std::shared_ptr<compiled_schema const> schema, options chosen);

    /// Throws `std::logic_error` during a run, when the bytes of a record may be gone already.
    result_handlers& handlers();

    void reset();
    void begin_input(std::string name);
    void write(std::string_view bytes);
    std::span<char> prepare();
    void commit(std::size_t size);
    void flush();
    void fail_input(std::string message);
    summary finish();

    void stop() noexcept { setup_.room.is_stopping = true; }
    [[nodiscard]] bool wants_input() const { return !is_stopped() && (!has_input_ || intake_.wants_more()); }
    [[nodiscard]] bool is_stopped() const { return setup_.room.is_stopping; }
    [[nodiscard]] summary progress() const;

private:
    template <class Step>
    void guarded(Step step);
    void stop_for(std::string_view option, std::string message);
    void open_input(std::string name);
    void end_input();

    std::shared_ptr<compiled_schema const> schema_;
    options options_;
    std::unique_ptr<node const> record_rules_;
    engine_setup setup_;
    results results_;
    event_engine engine_;
    splitter splitter_;
    framer framer_;
    intake intake_;
    decoder decoder_;
    std::string input_name_;
    std::size_t offered_ = 0; ///< By the last `prepare`.
    bool has_input_ = false;
    bool has_begun_ = false;
    bool has_gaps_ = false; ///< Some input was not read to its end.
    bool is_finished_ = false;
    bool discards_room_ = false;
};

} // namespace sluice::detail
