// `_native.validate_column`: threads take blocks of rows in turn, and each cell is a run of its own.

#include <atomic>
#include <deque>
#include <future>
#include <set>

#include <sluice/validate.hpp>

#include "error_columns.hpp"
#include "results.hpp"
#include "schema.hpp"
#include "settings/settings.hpp"
#include "work.hpp"

namespace sluice::python {
namespace {

constexpr std::size_t max_block_rows = 4096;
constexpr std::size_t blocks_per_thread = 64;
constexpr std::size_t max_warnings = 8;

enum class cell_verdict : std::uint8_t { null, valid, invalid };

/// What the threads share. Each writes only the places of its own blocks.
struct column_job {
    column_job(text_column const& from, unsigned threads)
        : input{from}, block_rows{std::clamp<std::size_t>(from.size() / threads / blocks_per_thread, 1,
                                                          max_block_rows)},
          verdicts(from.size()), error_counts(from.size()),
          blocks((from.size() + block_rows - 1) / block_rows) {}

    arrow_column take_result() {
        std::size_t const rows = verdicts.size();
        arrow_column result{
            "", "+s", rows, static_cast<std::size_t>(std::ranges::count(verdicts, cell_verdict::null)),
            to_bitmap(rows, [&](std::size_t row) { return verdicts[row] != cell_verdict::null; })};
        arrow_column valid{"valid", "b", rows, result.null_count, result.validity};
        valid.buffers.push_back(
            to_bitmap(rows, [&](std::size_t row) { return verdicts[row] == cell_verdict::valid; }));
        arrow_column errors{"errors", "+l", rows, result.null_count, result.validity};
        set_offsets(errors, error_counts);
        errors.children.push_back(error_columns::join(blocks));
        result.children.push_back(std::move(valid));
        result.children.push_back(std::move(errors));
        return result;
    }

    text_column const& input;
    std::size_t block_rows;
    std::vector<cell_verdict> verdicts;
    std::vector<std::uint32_t> error_counts;
    std::vector<error_columns> blocks;
    std::atomic<std::size_t> next_block{0};
    std::atomic<bool> is_stopping{false};
};

class column_worker {
public:
    column_worker(column_job& job, schema const& rules, app::settings const& options, bool has_default_rules)
        : job_{job}, fails_fast_{options.fail_fast},
          max_errors_{std::min<std::uint64_t>(options.max_errors.value_or(UINT32_MAX), UINT32_MAX)},
          checker_{rules, [this](error const& found) { return add(found); },
                   options.run_reading(max_errors_)} {
        if (has_default_rules)
            quick_.emplace(rules);
    }

    void run() {
        try {
            for (std::size_t block = 0;
                 !job_.is_stopping && (block = job_.next_block++) < job_.blocks.size();)
                check_block(block);
        } catch (...) {
            job_.is_stopping = true;
            throw;
        }
    }

    void stop() { checker_.stop(); }
    [[nodiscard]] std::set<std::string> const& warnings() const { return warnings_; }

private:
    flow add(error const& found) {
        if (job_.error_counts[row_] < max_errors_) {
            ++job_.error_counts[row_];
            job_.blocks[row_ / job_.block_rows].add(found);
        }
        return fails_fast_ ? flow::stop : flow::proceed;
    }

    void check_block(std::size_t block) {
        std::size_t const first = block * job_.block_rows;
        std::size_t const count = std::min(job_.block_rows, job_.input.size() - first);
        auto const cells = std::span{cells_}.first(count);
        job_.input.read(first, cells, is_null_);
        for (std::size_t begin = 0, end = 0; begin < count && !job_.is_stopping; begin = end) {
            for (std::size_t size = 0; end < count && size < max_brief_bytes; ++end)
                size += cells[end].size();
            if (quick_)
                quick_->check(cells.subspan(begin, end - begin),
                              std::span{has_passed_}.subspan(begin, end - begin));
            for (std::size_t index = begin; index < end; ++index)
                if (!is_null_[index])
                    job_.verdicts[first + index] =
                        has_passed_[index] || check_cell(first + index, cells[index]) ? cell_verdict::valid
                                                                                      : cell_verdict::invalid;
        }
    }

    bool check_cell(std::size_t row, std::string_view text) {
        row_ = row;
        checker_.reset();
        if (job_.is_stopping) // The reset may have undone a stop.
            return false;
        if (job_.input.is_utf8())
            checker_.assume_utf8();
        checker_.write(text);
        summary const totals = checker_.finish();
        if (warnings_.size() < max_warnings)
            warnings_.insert(totals.warnings.begin(), totals.warnings.end());
        return totals.valid;
    }

    column_job& job_;
    bool fails_fast_;
    std::uint64_t max_errors_;
    validator checker_;
    std::optional<quick_check> quick_;
    std::size_t row_ = 0;
    std::set<std::string> warnings_;
    std::array<std::string_view, max_block_rows> cells_;
    std::array<bool, max_block_rows> is_null_{};
    std::array<bool, max_block_rows> has_passed_{};
};

/// Throws what a signal's handler raises meanwhile.
void await(std::future<void>& work) {
    for (;;) {
        {
            without_gil const released;
            if (work.wait_for(max_wait) == std::future_status::ready)
                return work.get();
        }
        if (PyErr_CheckSignals() != 0)
            throw nb::python_error{};
    }
}

struct column_result {
    std::shared_ptr<arrow_column const> column;
};

/// The threads of one call, and all that they use but the input.
struct column_run {
    column_run(std::shared_ptr<schema const> borrowed, text_column const& input, app::settings options,
               bool has_default_rules)
        : rules{std::move(borrowed)}, job{input, options.run.threads} {
        std::size_t const threads = std::exchange(options.run.threads, 1);
        options.run.shared_memory = std::make_shared<memory_pool>(options.run.memory);
        while (workers.size() < std::clamp<std::size_t>(job.blocks.size(), 1, threads))
            workers.emplace_back(job, *rules, options, has_default_rules);
    }

    std::shared_ptr<schema const> rules;
    column_job job;
    std::deque<column_worker> workers;
    std::shared_ptr<arrow_column const> result;
    std::deque<std::future<void>> running; ///< Last, so that destroying it waits for them first.
};

column_result validate_column(schema_handle& handle, app::settings const& options, bool has_default_rules,
                              nb::handle capsules, nb::list& warnings) {
    auto input = std::make_unique<text_column>(capsules);
    auto work = std::make_unique<column_run>(handle.borrow(), *input, options, has_default_rules);
    try {
        for (column_worker& worker : work->workers)
            work->running.push_back(std::async(std::launch::async, &column_worker::run, &worker));
        std::ranges::for_each(work->running, await);
        await(work->running.emplace_back(std::async(std::launch::async, [&run = *work] {
            run.result = std::make_shared<arrow_column const>(run.job.take_result());
        })));
    } catch (...) {
        work->job.is_stopping = true;
        std::ranges::for_each(work->workers, &column_worker::stop);
        dispose(std::move(work), std::move(input));
        throw;
    }
    std::set<std::string> distinct;
    for (column_worker const& worker : work->workers)
        distinct.insert(worker.warnings().begin(), worker.warnings().end());
    for (std::string const& warning : distinct)
        warnings.append(to_str(warning));
    return {work->result};
}

module_part const column_part{[](nb::module_& module) {
    nb::class_<column_result>(module, "Column")
        .def("__len__", [](column_result const& result) { return result.column->length; })
        .def(
            "__arrow_c_array__",
            [](column_result const& result, nb::handle /*requested_schema*/) {
                return export_array(result.column);
            },
            nb::arg("requested_schema").none() = nb::none());
    module.def("validate_column", validate_column);
}};

} // namespace
} // namespace sluice::python
