#pragma once
// Takes the steps of a sharded job one after another, as a cluster would take them at once.

#include <map>
#include <random>

#include "shards/steps.hpp"
#include "support/trace.hpp"

namespace testing::sharded {

using namespace sluice::detail;

class shard_runner {
public:
    shard_runner(std::string const& schema, job_settings settings);
    shard_runner(shard_job::schema_compiler const& compile, job_settings settings);

    /// Lists the files, and cuts them at random into shards of up to that size.
    void cut(std::vector<std::string> const& paths, std::uint64_t longest, std::mt19937& random);
    /// It may be called again, as for a shard whose results were lost. The plan keeps the first summary.
    void scan(std::size_t shard);
    void scan_all();
    /// The steps after the scans.
    trace finish();

    struct scanned {
        std::string summary;
        std::vector<std::string> events;
        std::multimap<std::size_t, std::string> keys; ///< By bucket.
        trace routed;
    };

    shard_job job;
    std::vector<shard> shards;
    std::map<std::size_t, scanned> scans;
    std::size_t second_readings = 0;
    /// Each read is offered to it first, so that it can throw.
    std::function<void(std::uint64_t offset)> on_read = [](std::uint64_t /*offset*/) {};

private:
    storage_reader reader_of(std::vector<input_file> const& files);

    std::vector<std::string> summaries_;
    std::vector<std::string> listing_warnings_;
};

} // namespace testing::sharded
