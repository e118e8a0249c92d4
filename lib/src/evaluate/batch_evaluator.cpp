#include "evaluate/batch_evaluator.hpp"

namespace sluice::detail {
namespace {

constexpr std::size_t most_runs = 64;
constexpr std::size_t most_wrong_guesses = 256;

} // namespace

batch_evaluator::batch_evaluator(evaluation_setup const& setup, resources const& allowed)
    : setup_{setup}, resources_{resources_apart(allowed)}, lines_{setup, resources_, out_}, items_{setup,
                                                                                                   allowed} {}

bool batch_evaluator::read_more(batch const& work, std::size_t size) {
    std::size_t const read = work.source->read(text_.view().end, text_.prepare(size)).size;
    text_.commit(read);
    return read != 0;
}

/// The first line from `from` on at which a value might start.
std::uint64_t batch_evaluator::guess_line(run_job const& job, std::uint64_t from) const {
    excerpt const text = text_.view();
    for (--from; from < text.end; ++from) {
        from += std::min<std::uint64_t>(text.from(from).find('\n'), text.end - from);
        char const first = from < text.end ? *text.at(from + 1) : '\0';
        // Between pretty-printed values, an indented line is inside one.
        if (job.layout == run_layout::lines ||
            (job.has_separators ? first == record_separator : starts_value(first)))
            return from + 1;
    }
    return unbounded;
}

/// Skips values and their commas by their brackets alone. Gives the offset at which that fails, or `limit`.
std::uint64_t batch_evaluator::after_siblings(run_job const& job, std::uint64_t start,
                                              std::uint64_t limit) const {
    excerpt const text = text_.view();
    auto const after_space = [&](std::uint64_t at) {
        return text.end - without_leading_space(text.from(at)).size();
    };
    bool is_name = job.layout == run_layout::members;
    for (std::uint64_t at = start; at < limit;) {
        if (is_name ? *text.at(at) != '"' : !starts_value(*text.at(at)))
            return at;
        std::uint64_t const end = after_space(find_value_end(*setup_.lane, text, at).value_or(text.end));
        if (end < text.end && *text.at(end) != (is_name ? ':' : ','))
            return end;
        at = after_space(std::min(end + 1, text.end));
        is_name = job.layout == run_layout::members && !is_name;
    }
    return limit;
}

/// The first place from `from` on at which a child might start.
std::uint64_t batch_evaluator::guess_child(batch const& work, std::uint64_t from) const {
    // A container that ends within this distance is more likely inside a child than around it.
    std::uint64_t const shortest_trusted = batch::overhang(work.typical_size);
    excerpt const text = text_.view();
    std::uint64_t comma = from - 1;
    while (comma > text.begin && is_space(*text.at(comma)))
        --comma;
    for (std::size_t misses = 0; misses < most_wrong_guesses && comma < work.end; ++misses) {
        comma += std::min<std::uint64_t>(text.from(comma).find(','), text.end - comma);
        if (comma == text.end)
            break;
        std::uint64_t const start = text.end - without_leading_space(text.from(comma + 1)).size();
        std::uint64_t const limit = std::min(start + shortest_trusted, text.end);
        comma = after_siblings(*work.job, start, limit);
        if (comma == limit)
            return start;
    }
    return unbounded;
}

void batch_evaluator::evaluate(batch& work) {
    std::uint64_t const overhang = batch::overhang(work.typical_size);
    run_job const& job = *work.job;
    text_.restart(work.begin - std::min(work.begin, batch::lead));
    read_more(work, work.end + overhang - text_.view().begin);
    work.run_count = 0;
    std::size_t memory = 0;
    auto const guess = [&](std::uint64_t from) {
        return from >= text_.view().end ? unbounded
               : job.is_top_level()     ? guess_line(job, from)
                                        : guess_child(work, from);
    };
    std::uint64_t start = guess(work.begin);
    for (std::size_t tries = 0; tries < most_wrong_guesses && start < std::min(work.end, text_.view().end);
         ++tries) {
        if (work.run_count == most_runs || memory >= result_builder::fullest_run)
            break;
        resources_.check_stop();
        work.runs.resize(std::max(work.runs.size(), work.run_count + 1));
        batch_result& run = work.runs[work.run_count];
        item_evaluator::ending const reason = job.is_top_level()
                                                  ? lines_.run(job, text_.view(), start, work.end, run)
                                                  : items_.run(job, text_.view(), {start}, work.end, run);
        std::uint64_t const end = run.end.offset;
        if (end != start) {
            run.worker_bytes = end - start;
            run.items.partition_digests();
            run.records.rows.partition_digests();
            memory += run.memory();
            ++work.run_count;
        }
        std::uint64_t const seen = text_.view().end - end;
        if (reason != item_evaluator::ending::cut)
            start = end >= work.end ? unbounded : guess(end + 1);
        else if (seen < longest_whole_value && read_more(work, std::max(2 * seen, overhang)))
            start = end;
        else
            break;
    }
}

} // namespace sluice::detail
