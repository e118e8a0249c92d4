// Framing and scheduling serve any consumer. This one knows no schema: it notes the size of each line's
// value.

#include "framing/framer.hpp"
#include "schedule/input_feed.hpp"
#include "support/files.hpp"
#include "support/replay.hpp"

namespace testing::consumers {

using namespace sluice::detail;

struct size_list final : read_result {
    std::vector<std::uint64_t> sizes;

    [[nodiscard]] std::size_t value_count() const override { return sizes.size(); }
    [[nodiscard]] std::size_t memory() const override { return sizes.size() * sizeof(std::uint64_t); }
};

std::vector<std::uint64_t>& sizes_in(read_result& result) {
    return static_cast<size_list&>(result).sizes;
}

struct lines_context final : range_context {
    [[nodiscard]] bool equals(range_context const& /*other*/) const override { return true; }
    [[nodiscard]] std::shared_ptr<range_context const> copy() const override {
        return std::make_shared<lines_context>(*this);
    }
};

/// Goes on to the first line that starts at `stop` or later. Returns false if the text ends before.
bool measure_lines(framer& lines, excerpt text, input_state more, std::uint64_t stop, read_result& out) {
    while (!lines.is_at_range() || lines.where().offset < stop) {
        framing_event const event = lines.next(text, more);
        if (event.is == framing_event::type::needs_input)
            return false;
        if (event.is != framing_event::type::value)
            continue;
        position end = lines.where();
        end.offset = find_value_end(default_kernel(), text, end.offset).value();
        sizes_in(out).push_back(end.offset - lines.where().offset);
        lines.skip_values(end);
    }
    return true;
}

class range_measurer final : public range_reader {
    range_end read(range_context const& context, excerpt text, std::uint64_t start, std::uint64_t stop,
                   read_result& out) override {
        // Only whole lines are read, so the range ends at the start of one.
        std::uint64_t const whole = start + text.from(start).rfind('\n') + 1;
        framer lines{ndjson, default_kernel()};
        lines.resume(context, start, false);
        sizes_in(out).clear();
        measure_lines(lines, text, input_state::flowing, std::min(stop, whole), out);
        out.begin = start;
        out.end = lines.where();
        return whole < stop ? range_end::cut : range_end::finished;
    }
};

class text_measurer final : public text_reader {
public:
    explicit text_measurer(result_sink sink) : sink_{std::move(sink)} {}

    void begin(std::string_view name, bool is_in_collection) override {
        lines_.begin(name, is_in_collection, false);
    }
    bool advance(excerpt text, input_state more, std::uint64_t stop) override {
        return measure_lines(lines_, text, more, stop, *found_);
    }
    range_context const* context() override {
        lines_.describe(context_);
        return lines_.is_at_range() ? &context_ : nullptr;
    }
    std::size_t take(std::span<read_result* const> results) override {
        for (read_result* range : results) {
            std::ranges::copy(sizes_in(*range), std::back_inserter(sizes_in(*found_)));
            found_->worker_bytes += range->worker_bytes;
            lines_.skip_values(text_origin::at(where()).locate(range->end));
        }
        return results.size();
    }
    void fail(excerpt /*text*/, std::string message) override { throw std::runtime_error{message}; }
    void end() override {}
    void warn(std::string_view /*message*/) override {}
    void end_run(position const& /*where*/, limit_error const& cause) override { throw cause; }
    void hand_over() override {
        sink_(found_);
        reset();
    }
    void reset() override { found_ = std::make_unique<size_list>(); }

    [[nodiscard]] position const& where() const override { return lines_.where(); }
    [[nodiscard]] std::uint64_t keep_from() const override { return lines_.keep_from(); }
    [[nodiscard]] bool has_given_up() const override { return false; }
    [[nodiscard]] std::uint64_t memory() const override { return found_->memory(); }

private:
    result_sink sink_;
    framer lines_{ndjson, default_kernel()};
    lines_context context_;
    std::unique_ptr<read_result> found_ = std::make_unique<size_list>();
};

struct measuring_consumer final : consumer {
    size_list all;

    [[nodiscard]] std::unique_ptr<read_result> make_result() const override {
        return std::make_unique<size_list>();
    }
    std::unique_ptr<range_reader> make_range_reader(run_resources const& /*resources*/) override {
        return std::make_unique<range_measurer>();
    }
    std::unique_ptr<text_reader> make_text_reader(run_resources const& /*resources*/, turn /*when*/,
                                                  result_sink sink) override {
        return std::make_unique<text_measurer>(std::move(sink));
    }
    void take(read_result& result) override {
        std::ranges::copy(sizes_in(result), std::back_inserter(all.sizes));
        all.worker_bytes += result.worker_bytes;
    }
};

TEST_CASE("a consumer that validates nothing gets files, compression, threads and order", "[threads]") {
    scratch const folder;
    std::vector<std::uint64_t> expected;
    std::size_t long_file_size = 0;
    for (auto const& [name, count] :
         {std::pair{"data/a.ndjson", 20'000U}, {"data/b.ndjson", 3U}, {"data/c.ndjson", 500U}}) {
        std::string text;
        for (std::size_t line = 0; line < count; ++line) {
            text += " [\"" + std::string(line * line % 97, 'x') + "\"]\n";
            expected.push_back(4 + line * line % 97);
        }
        long_file_size = std::max(long_file_size, text.size());
        static_cast<void>(folder.write(name, text));
    }
    REQUIRE(folder.run("gzip data/c.ndjson").status == 0);
    for (unsigned const threads : {1U, 3U}) {
        sluice::options const options{.threads = threads};
        tuning const tuned{.batch_size = 4096};
        measuring_consumer measured;
        run_threads running{options};
        input_feed{{options, tuned, measured}, running}.read(
            list_files(std::vector<std::string>{folder.path() / "data"}, file_filter{options}).files, {});
        CHECK((measured.all.sizes == expected));
        CHECK((measured.all.worker_bytes > long_file_size / 2) == (threads > 1));
    }
}

} // namespace testing::consumers
