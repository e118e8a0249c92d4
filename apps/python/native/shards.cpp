// The steps of a sharded job, for `sluice.spark`. They keep the GIL: a Spark worker runs one task at a time.

#include <nanobind/stl/pair.h>
#include <nanobind/stl/tuple.h>

#include "compiler/compiler.hpp"
#include "input/file_names.hpp"
#include "input/text_source.hpp"
#include "results.hpp"
#include "settings/settings.hpp"
#include "shards/steps.hpp"

namespace sluice::python {
namespace {

using detail::job_plan;
using detail::job_totals;
using detail::shard_job;

using listed_file = std::tuple<nb::bytes, std::optional<std::uint64_t>, nb::bytes, bool>;
using listed_shard = std::pair<std::vector<listed_file>,
                               std::optional<std::tuple<std::uint64_t, std::uint64_t, std::uint64_t>>>;

detail::input_file to_input_file(listed_file const& file) {
    return {to_string(std::get<0>(file)), std::get<1>(file), to_string(std::get<2>(file)), std::get<3>(file)};
}

detail::shard to_shard(listed_shard const& listed) {
    detail::shard part;
    std::ranges::transform(listed.first, std::back_inserter(part.files), to_input_file);
    if (auto const& range = listed.second)
        part.range = {std::get<0>(*range), std::get<1>(*range), std::get<2>(*range)};
    return part;
}

std::vector<std::string> to_strings(nb::handle list) {
    std::vector<std::string> strings;
    for (nb::handle const item : list)
        strings.push_back(to_string(item));
    return strings;
}

nb::tuple to_listing(detail::file_list const& list) {
    nb::list files;
    for (detail::input_file const& file : list.files)
        files.append(
            nb::make_tuple(to_bytes(file.path), file.size, to_bytes(file.failure), file.is_in_folder));
    nb::list warnings;
    for (std::string const& warning : list.warnings)
        warnings.append(to_str(warning));
    return nb::make_tuple(files, warnings);
}

std::string message_of_os_error(nb::handle failure) {
    nb::object const number = failure.attr("errno");
    return number.is_none() ? detail::unreadable_message(to_string(nb::str{failure}))
                            : detail::unreadable_message(nb::cast<int>(number));
}

/// `read` fills the engine's own buffer.
detail::storage_reader to_reader(nb::handle read) {
    return [read](std::size_t file, std::uint64_t offset, std::span<char> into) {
        try {
            nb::object const view =
                nb::steal(PyMemoryView_FromMemory(into.data(), std::ssize(into), PyBUF_WRITE));
            return nb::cast<std::size_t>(read(file, offset, view));
        } catch (nb::python_error const& failure) {
            if (!failure.matches(PyExc_OSError))
                throw;
            throw detail::storage_error{message_of_os_error(failure.value())};
        }
    };
}

detail::piece_source to_piece_source(nb::handle give) {
    return [give] {
        nb::object const piece = give();
        return piece.is_none() ? std::nullopt : std::optional{to_string(piece)};
    };
}

/// Gives whole lines to a Python function, many at a time.
class line_batcher {
public:
    explicit line_batcher(nb::handle take) : take_{take} {}

    /// Empty if the function is `None`.
    std::function<void(std::string_view)> handler() {
        if (take_.is_none())
            return {};
        return [this](std::string_view lines) {
            lines_ += lines;
            flush_if_full();
        };
    }
    void add(error const& found) {
        append_json(lines_, found);
        lines_ += '\n';
        flush_if_full();
    }
    void flush() {
        if (!lines_.empty())
            take_(to_bytes(lines_));
        lines_.clear();
    }

private:
    void flush_if_full() {
        if (lines_.size() >= 256U << 10U)
            flush();
    }

    nb::handle take_;
    std::string lines_;
};

struct route_batchers {
    explicit route_batchers(nb::tuple const& sides) : valid{sides[0]}, invalid{sides[1]} {}

    detail::record_routes routes() { return {valid.handler(), invalid.handler()}; }
    void flush() {
        valid.flush();
        invalid.flush();
    }

    line_batcher valid;
    line_batcher invalid;
};

void make_shard_job(shard_job* place, nb::bytes const& bundle, app::settings const& options,
                    nb::bytes const& hash_key, bool routes, std::size_t buckets) {
    new (place)
        shard_job{{to_string(hash_key), options.run, routes, buckets}, [&](detail::hasher const& hashes) {
                      return detail::compile_program(std::string_view{to_string(bundle)}, hashes);
                  }};
}

nb::bytes scan_listed_shard(shard_job const& job, std::size_t number, listed_shard const& listed,
                            nb::handle read, nb::handle on_events, nb::handle on_keys,
                            nb::tuple const& routes) {
    route_batchers sides{routes};
    std::string const found =
        scan_shard(job, number, to_shard(listed), to_reader(read),
                   {[&](std::string_view piece) { on_events(to_bytes(piece)); },
                    [&](std::size_t bucket, std::string_view piece) { on_keys(bucket, to_bytes(piece)); },
                    sides.routes()});
    sides.flush();
    return to_bytes(found);
}

std::uint64_t find_bucket_repeats(shard_job const& job, job_plan const& plan, nb::handle keys,
                                  nb::handle on_repeats) {
    return find_repeats(job, plan, to_piece_source(keys),
                        [&](std::size_t shard, std::uint64_t section, std::string_view piece) {
                            on_repeats(shard, section, to_bytes(piece));
                        });
}

nb::list settle_listed_shard(shard_job const& job, job_plan const& plan, std::size_t number,
                             listed_shard const& listed, nb::bytes const& scanned, nb::handle events,
                             nb::handle repeats, nb::handle read, nb::tuple const& routes,
                             nb::handle on_errors, job_totals& totals) {
    route_batchers sides{routes};
    line_batcher errors{on_errors};
    detail::settle_inputs const inputs{{scanned.c_str(), scanned.size()},
                                       to_piece_source(events),
                                       [&](std::uint64_t section) { return to_strings(repeats(section)); },
                                       to_reader(read),
                                       sides.routes()};
    nb::list failed_files;
    for (std::string const& name : settle_shard(
             job, plan, number, to_shard(listed), inputs, [&](error const& found) { errors.add(found); },
             totals))
        failed_files.append(to_bytes(name));
    errors.flush();
    sides.flush();
    return failed_files;
}

void define_shard_steps(nb::module_& module) {
    nb::class_<job_totals>(module, "ShardTotals")
        .def(nb::init<shard_job const&>(), nb::keep_alive<1, 2>())
        .def("begin_job",
             [](job_totals& totals, nb::list const& warnings) { totals.begin_job(to_strings(warnings)); })
        .def("add", [](job_totals& totals, nb::bytes const& more) { totals.add(to_string(more)); })
        .def("add_changed_file",
             [](job_totals& totals, nb::bytes const& name) {
                 std::string line;
                 append_json(line, totals.add_changed_file(to_string(name)));
                 return to_bytes(line + '\n');
             })
        .def("to_bytes", [](job_totals const& totals) { return to_bytes(totals.bytes()); })
        .def("errors", &job_totals::errors)
        .def("has_lost_input", &job_totals::has_lost_input)
        .def("result", [](job_totals const& totals) { return to_dict(totals.result()); });
    nb::class_<job_plan>(module, "ShardPlan")
        .def("__init__",
             [](job_plan* place, shard_job const& job, nb::list const& summaries) {
                 new (place) job_plan{job, to_strings(summaries)};
             })
        .def("is_clean", &job_plan::is_clean)
        .def("keys_sent", &job_plan::keys_sent)
        .def("must_be_read_again",
             [](job_plan const& plan, std::size_t shard) { return plan.place_of(shard).must_be_read_again; })
        .def("add_counts_to", &job_plan::add_counts_to);
    nb::class_<shard_job>(module, "ShardJob")
        .def("__init__", make_shard_job)
        .def("has_keys", &shard_job::has_keys)
        .def("start_of_lines",
             [](shard_job const& job, listed_file const& file, nb::handle read) {
                 return start_of_lines(job, to_input_file(file), to_reader(read));
             })
        .def("scan", scan_listed_shard)
        .def("find_repeats", find_bucket_repeats)
        .def("settle", settle_listed_shard);
}

module_part const shards_part{[](nb::module_& module) {
    define_shard_steps(module);
    module.def("new_hash_key", [] { return to_bytes(detail::hasher::random_key()); });
    module.def("list_local_files", [](nb::bytes const& path, app::settings const& options) {
        return to_listing(detail::list_files({{to_string(path)}}, detail::file_filter{options.run}));
    });
    module.def("list_stored_folder",
               [](nb::bytes const& path, nb::list const& names, app::settings const& options) {
                   std::vector<detail::input_file> entries;
                   for (nb::handle const name : names)
                       entries.push_back({to_string(name)});
                   return to_listing(detail::list_stored_folder(to_string(path), std::move(entries),
                                                                detail::file_filter{options.run}));
               });
    module.def("shrunk_message", [] { return to_str(detail::unreadable_message(detail::file_has_shrunk)); });
    module.def("unreadable_message",
               [](nb::handle failure) { return to_bytes(message_of_os_error(failure)); });
    module.def("parse_size", [](std::string const& text) { return app::parse_size(text); });
}};

} // namespace
} // namespace sluice::python
