// sluice-micro SCHEMA NDJSON [Google Benchmark's options]
// The parts on their own, in memory.

#include <fstream>
#include <iostream>
#include <iterator>

#include <benchmark/benchmark.h>
#include <boost/describe/class.hpp>
#include <boost/describe/enum.hpp>
#include <sluice/sluice.hpp>

#include "api/access.hpp"
#include "sequences/unique_checker.hpp"

namespace {

using namespace sluice::detail;

// The records of events.ndjson, whole and in part.
BOOST_DEFINE_ENUM_CLASS(event_kind, view, click, purchase, refund, signup)

struct event_user {
    std::int64_t id = 0;
    std::string email;
    std::string country;
    std::optional<bool> verified;
};
BOOST_DESCRIBE_STRUCT(event_user, (), (id, email, country, verified))

struct event_line {
    std::string sku;
    int qty = 0;
    double price = 0;
};
BOOST_DESCRIBE_STRUCT(event_line, (), (sku, qty, price))

struct whole_event {
    std::int64_t id = 0;
    std::int64_t ts = 0;
    event_kind kind = {};
    event_user user;
    std::vector<event_line> lines;
    std::vector<std::string> tags;
    std::optional<std::string> note;
};
BOOST_DESCRIBE_STRUCT(whole_event, (), (id, ts, kind, user, lines, tags, note))

struct part_of_event {
    std::vector<event_line> lines;
    std::int64_t id = 0;
};
BOOST_DESCRIBE_STRUCT(part_of_event, (), (lines, id))

struct sample {
    std::string schema;
    std::string lines;
};

void count_bytes(benchmark::State& state, std::size_t size) {
    state.SetBytesProcessed(state.iterations() * static_cast<std::int64_t>(size));
}

void run_validator(benchmark::State& state, sluice::validator& validator, std::string_view text) {
    while (state.KeepRunning()) {
        validator.reset();
        validator.write(text);
        if (!validator.finish().valid)
            state.SkipWithError("the sample is not valid");
    }
    count_bytes(state, text.size());
}

void check_lines(benchmark::State& state, sample const& given, kernel const* lane, sluice::engine engine) {
    sluice::validator validator = sluice::detail::access::make_validator(
        sluice::compile(given.schema), {.input = sluice::input_format::ndjson, .engine = engine}, {lane});
    run_validator(state, validator, given.lines);
}

void find_array_end(benchmark::State& state, sample const& given, kernel const* lane) {
    std::string const padded = "[" + given.lines + "]" + std::string(text_padding, '\0');
    while (state.KeepRunning()) {
        extent_scan scan;
        benchmark::DoNotOptimize(lane->find_end(scan, {padded.data(), padded.size() - text_padding}));
    }
    count_bytes(state, given.lines.size());
}

std::string_view first_line(sample const& given) {
    return std::string_view{given.lines}.substr(0, given.lines.find('\n'));
}

void check_message_again(benchmark::State& state, sample const& given) {
    sluice::validator validator{sluice::compile(given.schema)};
    run_validator(state, validator, first_line(given));
}

void check_message_afresh(benchmark::State& state, sample const& given) {
    sluice::schema const rules = sluice::compile(given.schema);
    while (state.KeepRunning())
        benchmark::DoNotOptimize(sluice::validate(rules, first_line(given)));
}

template <class Record>
void decode_lines(benchmark::State& state, sample const& given) {
    sluice::validator validator{sluice::compile(given.schema), {.input = sluice::input_format::ndjson}};
    validator.on_record_as<Record>([](Record const& record) { benchmark::DoNotOptimize(&record); });
    run_validator(state, validator, given.lines);
}

void compile_text(benchmark::State& state, std::string const& text) {
    while (state.KeepRunning())
        benchmark::DoNotOptimize(sluice::compile(text));
}

void hash_string(benchmark::State& state) {
    std::string text(static_cast<std::size_t>(state.range(0)), 'x');
    while (state.KeepRunning()) {
        benchmark::DoNotOptimize(text);
        benchmark::DoNotOptimize(hasher::of_process().of_string(text));
    }
    count_bytes(state, text.size());
}

void tally_numbers(benchmark::State& state) {
    run_resources const resources{std::make_shared<sluice::memory_pool>(unbounded)};
    unique_checker checker{resources};
    while (state.KeepRunning()) {
        for (std::uint64_t index = 0; index < static_cast<std::uint64_t>(state.range(0)); ++index)
            benchmark::DoNotOptimize(
                checker.add(hasher::of_process().of_number(index, 1, false), {index, {}}));
        checker.clear();
    }
    state.SetItemsProcessed(state.iterations() * state.range(0));
}

sample read_sample(char const* schema_path, char const* lines_path) {
    std::ifstream schema{schema_path};
    sample given{{std::istreambuf_iterator<char>{schema}, {}}, {}};
    std::ifstream lines{lines_path};
    constexpr std::size_t sample_size = 16U << 20U;
    for (std::string line; given.lines.size() < sample_size && std::getline(lines, line);)
        given.lines += line + "\n";
    return given;
}

} // namespace

// NOLINTBEGIN(clang-analyzer-cplusplus.NewDeleteLeaks): the registry owns what is registered.
int main(int argc, char** argv) try {
    benchmark::Initialize(&argc, argv);
    if (argc != 3)
        throw std::invalid_argument{"usage: sluice-micro SCHEMA NDJSON"};
    sample const given = read_sample(argv[1], argv[2]);
    using benchmark::RegisterBenchmark;
    for (kernel const* lane : available_kernels()) {
        std::string const name{lane->name};
        RegisterBenchmark(("lane/" + name).c_str(), check_lines, std::cref(given), lane,
                          sluice::engine::automatic);
        RegisterBenchmark(("find_end/" + name).c_str(), find_array_end, std::cref(given), lane);
    }
    RegisterBenchmark("event_engine", check_lines, std::cref(given), &default_kernel(),
                      sluice::engine::events);
    RegisterBenchmark("decode/whole_struct", decode_lines<whole_event>, std::cref(given));
    RegisterBenchmark("decode/two_members", decode_lines<part_of_event>, std::cref(given));
    RegisterBenchmark("decode/json_object", decode_lines<boost::json::object>, std::cref(given));
    RegisterBenchmark("message/reset_validator", check_message_again, std::cref(given));
    RegisterBenchmark("message/validate", check_message_afresh, std::cref(given));
    RegisterBenchmark("compile/event", compile_text, given.schema);
    RegisterBenchmark("compile/meta_schema", compile_text,
                      R"({"$ref":"https://json-schema.org/draft/2020-12/schema"})");
    RegisterBenchmark("hash_string", hash_string)->Arg(8)->Arg(64)->Arg(4096);
    RegisterBenchmark("unique_tally", tally_numbers)->Arg(5)->Arg(1000)->Arg(100'000);
    benchmark::RunSpecifiedBenchmarks();
} catch (std::exception const& failure) {
    std::cerr << failure.what() << '\n';
    return 1;
}
// NOLINTEND(clang-analyzer-cplusplus.NewDeleteLeaks)
