#include "validation/validating_consumer.hpp"

#include "evaluate/text_evaluator.hpp"

namespace sluice::detail {
namespace {

class range_validator final : public range_reader {
public:
    range_validator(evaluation_setup const& setup, run_resources const& resources)
        : resources_{resources.speculative()}, lines_{setup, resources_}, children_{setup, resources} {}

    range_end read(range_context const& context, excerpt text, std::uint64_t start, std::uint64_t stop,
                   read_result& out) override {
        auto const& own = static_cast<evaluation_context const&>(context);
        batch_result& result = as_batch_result(out);
        range_end const why = own.is_top_level() ? lines_.read_range(own, text, start, stop, result)
                                                 : children_.evaluate(own, text, {start}, stop, result).why;
        result.items.partition_digests();
        result.records.rows.partition_digests();
        return why;
    }

private:
    run_resources resources_;
    text_evaluator lines_;
    range_evaluator children_;
};

} // namespace

std::unique_ptr<range_reader> validating_consumer::make_range_reader(run_resources const& resources) {
    return std::make_unique<range_validator>(setup_, resources);
}

std::unique_ptr<text_reader> validating_consumer::make_text_reader(run_resources const& resources, turn when,
                                                                   result_sink sink) {
    return std::make_unique<text_evaluator>(setup_, resources, std::move(sink), [this, when] {
        return when == turn::own ? sink_.constraints() : settled_;
    });
}

} // namespace sluice::detail
