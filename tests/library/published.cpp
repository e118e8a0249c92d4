// Published schemas, with one scalar of a valid record given a wrong type.

#include <random>

#include <boost/json/parse.hpp>
#include <boost/json/serialize.hpp>

#include "support/files.hpp"
#include "support/replay.hpp"
#include "support/suites.hpp"
#include "value/pointer.hpp"

using namespace testing;

namespace {

struct scalar_place {
    boost::json::value* record;
    boost::json::value* value;
    std::string pointer;
};

void collect_scalars(scalar_place const& at, std::vector<scalar_place>& found) {
    using sluice::detail::pointer_below;
    if (at.value->is_object())
        for (auto& member : at.value->get_object())
            collect_scalars(
                {at.record, &member.value(), pointer_below(at.pointer, std::string_view{member.key()})},
                found);
    for (std::uint64_t index = 0; at.value->is_array() && index < at.value->get_array().size(); ++index)
        collect_scalars({at.record, &at.value->get_array()[index], pointer_below(at.pointer, index)}, found);
    if (!at.value->is_structured())
        found.push_back(at);
}

boost::json::array sample_records(std::filesystem::path const& folder) {
    boost::json::object const set = boost::json::parse(read_file(folder / "set.json")).as_object();
    std::istringstream sample{read_file(folder / std::string{set.at("sample").as_string()})};
    boost::json::array records;
    for (std::string text; std::getline(sample, text, set.contains("records") ? '\0' : '\n');)
        records.push_back(boost::json::parse(text));
    return records;
}

} // namespace

TEST_CASE("published schemas blame the scalar that is wrong, and nothing else", "[suites]") {
    constexpr std::size_t places_tried = 400;
    for (char const* const name : {"cms-in-network", "cve5", "fhir-r4", "overture", "stac-item", "stripe"}) {
        CAPTURE(name);
        boost::json::array records = sample_records(published(name));
        std::vector<scalar_place> places;
        for (boost::json::value& record : records)
            collect_scalars({&record, &record, ""}, places);
        std::ranges::shuffle(places,
                             std::mt19937{std::seed_seq::result_type{14}}); // NOLINT(cert-*): it must repeat.
        std::string input;
        for (std::size_t i = 0; i < places_tried; ++i) {
            scalar_place const& place = places[i % places.size()];
            boost::json::value const right = *place.value;
            boost::json::array const wrong =
                right.is_string() ? boost::json::array{7, true, boost::json::array{}}
                                  : boost::json::array{"seven", boost::json::object{}, boost::json::array{}};
            *place.value = wrong[i / places.size() % wrong.size()];
            input += boost::json::serialize(*place.record) + "\n";
            *place.value = right;
        }
        sluice::schema const rules = published_schema(published(name));
        trace const found = run(rules, input, ndjson, {.lane = &sluice::detail::default_kernel()});
        CHECK((found.text() == run(rules, input, ndjson).text()));
        std::map<std::uint64_t, std::string> misplaced;
        for (sluice::error const& error : found.errors)
            if (std::string const& pointer = places[*error.record % places.size()].pointer;
                error.pointer != pointer)
                misplaced[*error.record] = pointer + " is blamed on " + error.pointer + ": " + error.message;
        for (auto const& [record, how] : misplaced)
            UNSCOPED_INFO(how);
        CHECK(misplaced.size() * 20 <= found.invalid.size());
        CHECK(found.invalid.size() > places_tried / 3);
        // The event engine reads only the parts that are wrong, and never a whole record.
        CHECK(found.totals.fast_bytes > input.size() * 4 / 5);
        CHECK(found.totals.fallbacks.empty());
    }
}
