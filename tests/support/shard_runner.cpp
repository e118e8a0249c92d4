#include "support/shard_runner.hpp"

#include "compiler/compiler.hpp"
#include "input/file_source.hpp"

namespace testing::sharded {
namespace {

job_settings with_new_key(job_settings settings) {
    settings.hash_key = settings.hash_key.empty() ? hasher::random_key() : settings.hash_key;
    return settings;
}

record_routes routes_into(trace& out) {
    auto const into = [](std::vector<std::string>& side) {
        return [&side](std::string_view lines) {
            for (std::size_t end = 0; !lines.empty(); lines.remove_prefix(end + 1))
                side.emplace_back(lines.substr(0, end = lines.find('\n')));
        };
    };
    return {into(out.valid), into(out.invalid)};
}

piece_source source_of(std::vector<std::string> pieces) {
    return [pieces = std::move(pieces), next = std::size_t{0}]() mutable {
        return next < pieces.size() ? std::optional{pieces[next++]} : std::nullopt;
    };
}

} // namespace

shard_runner::shard_runner(shard_job::schema_compiler const& compile, job_settings settings)
    : job{with_new_key(std::move(settings)), compile} {}

shard_runner::shard_runner(std::string const& schema, job_settings settings)
    : shard_runner{[&](hasher const& hashes) { return compile_program({schema}, {}, hashes); },
                   std::move(settings)} {}

storage_reader shard_runner::reader_of(std::vector<input_file> const& files) {
    return [this, files](std::size_t file, std::uint64_t offset, std::span<char> into) {
        on_read(offset);
        return file_source{files.at(file).path}.read(offset, into).size;
    };
}

void shard_runner::cut(std::vector<std::string> const& paths, std::uint64_t longest, std::mt19937& random) {
    file_list const list = list_files(paths, file_filter{job.setup().options});
    listing_warnings_ = list.warnings;
    for (input_file const& file : list.files) {
        std::optional<std::uint64_t> const start =
            file.size > longest ? start_of_lines(job, file, reader_of({file})) : std::nullopt;
        if (!start && (shards.empty() || shards.back().range || random() % 2 == 0))
            shards.emplace_back();
        if (!start)
            shards.back().files.push_back(file);
        for (byte_range range{0, 0, start.value_or(unbounded)}; range.end < file.size;) {
            range = {*start, range.end, std::min(range.end + 1 + random() % longest, *file.size)};
            shards.push_back({{file}, range});
        }
    }
}

void shard_runner::scan(std::size_t shard) {
    scanned& out = scans[shard] = {};
    out.summary =
        scan_shard(job, shard, shards[shard], reader_of(shards[shard].files),
                   {[&](std::string_view piece) { out.events.emplace_back(piece); },
                    [&](std::size_t bucket, std::string_view piece) { out.keys.emplace(bucket, piece); },
                    routes_into(out.routed)});
    if (shard == summaries_.size())
        summaries_.push_back(out.summary);
}

void shard_runner::scan_all() {
    for (std::size_t shard = 0; shard < shards.size(); ++shard)
        scan(shard);
}

trace shard_runner::finish() {
    job_plan const plan{job, summaries_};
    std::map<std::pair<std::size_t, std::uint64_t>, std::vector<std::string>> repeats;
    for (std::size_t bucket = 0; bucket < job.buckets(); ++bucket) {
        std::vector<std::string> keys;
        for (auto const& [shard, found] : scans)
            for (auto [at, end] = found.keys.equal_range(bucket); at != end; ++at)
                keys.push_back(at->second);
        find_repeats(job, plan, source_of(keys),
                     [&](std::size_t shard, std::uint64_t section, std::string_view piece) {
                         repeats[{shard, section}].emplace_back(piece);
                     });
    }
    trace out;
    job_totals totals{job};
    totals.begin_job(listing_warnings_);
    if (plan.is_clean())
        plan.add_counts_to(totals);
    for (auto const& [number, found] : scans) {
        std::size_t const shard = number;
        shard_place const& place = plan.place_of(shard);
        second_readings += place.must_be_read_again ? 1 : 0;
        if (!place.must_be_read_again && !place.is_void) {
            out.valid.insert(out.valid.end(), found.routed.valid.begin(), found.routed.valid.end());
            out.invalid.insert(out.invalid.end(), found.routed.invalid.begin(), found.routed.invalid.end());
        }
        if (plan.is_clean())
            continue;
        job_totals own{job};
        settle_shard(
            job, plan, shard, shards[shard],
            {found.summary, source_of(found.events),
             [&](std::uint64_t section) {
                 return repeats[{shard, section}];
             },
             reader_of(shards[shard].files), job.routes() ? routes_into(out) : record_routes{}},
            [&](sluice::error const& next) { out.errors.push_back(next); }, own);
        totals.add(own.bytes());
    }
    out.totals = totals.result();
    return out;
}

} // namespace testing::sharded
