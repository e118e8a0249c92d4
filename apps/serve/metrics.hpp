#pragma once

#include <map>
#include <mutex>
#include <string>

#include <sluice/error.hpp>
#include <sluice/memory.hpp>

namespace sluice::app {

/// Prometheus counters. Any thread may use them. Labels come from the server, never from a request.
class metrics {
public:
    void add_schema(std::string const& name);
    void count_response(unsigned status);
    void count_validation(std::string const& schema_name, summary const& totals);

    [[nodiscard]] std::string text(std::size_t connections, memory_pool const& memory) const;

private:
    struct schema_counts {
        std::uint64_t valid = 0;
        std::uint64_t invalid = 0;
        std::uint64_t records = 0;
        std::uint64_t invalid_records = 0;
        std::uint64_t errors = 0;
        std::uint64_t bytes = 0;
    };

    mutable std::mutex mutex_;
    std::map<unsigned, std::uint64_t> responses_;
    std::map<std::string, schema_counts> schemas_;
};

} // namespace sluice::app
