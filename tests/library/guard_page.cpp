#include <sys/mman.h>
#include <unistd.h>

#include "api/access.hpp"
#include "lane/lane.hpp"
#include "support/replay.hpp"

using namespace testing;

TEST_CASE("nothing is read past a guard page") {
    using namespace sluice::detail;
    auto const page = static_cast<std::size_t>(sysconf(_SC_PAGESIZE));
    auto* const pages =
        static_cast<char*>(mmap(nullptr, 3 * page, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0));
    REQUIRE(mprotect(pages + page, page, PROT_READ | PROT_WRITE) == 0);

    // Each member reaches another scanner: names, tags, residual checks, hashing, patterns, formats and
    // numbers.
    sluice::schema const rules = sluice::compile(
        R"({"oneOf": [{"properties": {"t": {"const": "a"}}}, {"properties": {"t": {"const": "b"}}}],
            "properties": {"name": {"pattern": "^[^\\n]+$", "maxLength": 500}, "code": {"enum": ["x", "a much longer choice"]},
                "id": {"format": "uuid"}, "at": {"format": "date-time"}, "price": {"multipleOf": 0.01},
                "tiny": {"maximum": 0.5}, "status": {"enum": [200, 404]}, "unit": {"enum": ["m", "kg"]},
                "set": {"uniqueItems": true, "contains": {"type": "null"}}, "rows": {"uniqueKeys": ["/k"], "ordering": [{"by": "/k"}]},
                "either": {"anyOf": [{"required": ["p"]}, {"required": ["q"]}]}, "fixed": {"const": [1, {"a": 2}]}},
            "patternProperties": {"^x": {"type": "integer"}}, "propertyNames": {"maxLength": 40}})",
        {.assert_formats = true});
    std::string const line =
        R"({"name": "é\u00e9😀)" + repeated("x", 70) + R"(", "code": "a much longer choice",)" +
        repeated(" ", 70) +
        R"("id": "123e4567-e89b-12d3-a456-426614174000", "at": "2024-01-02T03:04:05Z", "price": 1234567890.25,)"
        R"("tiny": 1.5e-10, "status": 404, "unit": "kg",)"
        R"("set": [1.5, -20, 1e3, true, false, "s", {"a": []}, null], "rows": [{"k": "a"}, {"k": "b"}], "either": {"q": 1},)"
        R"("fixed": [1, {"a": 2}], "x\u00e9 is a name of over 16 bytes": 12345678901234567890, "t": "a"})"
        "\n";
    compiled_schema const& compiled = *sluice::detail::access::inside(rules);
    scan_rules const checked{{{compiled.rules->root, false}}, {{&whole_item, true}}};
    scan_options const options{.layout = range_layout::lines, .within_line = true, .limits = {9, 99, 999}};

    for (std::size_t size = 1; size <= line.size(); ++size) {
        // The caller's own bytes, at either edge.
        for (char* const start : {pages + page, pages + 2 * page - size}) {
            line.copy(start, size);
            CHECK(sluice::validate(rules, std::string_view{start, size}, ndjson).valid() ==
                  (size + 1 >= line.size()));
        }
        // A kernel's text, with just the padding that it is promised.
        char* const start = pages + 2 * page - text_padding - 1 - size;
        std::fill(start + line.copy(start, size), pages + 2 * page, '"');
        start[size] = '\0';
        for (kernel const* lane : available_kernels()) {
            scan_result found;
            fast_lane{*compiled.shapes, *lane}.scan(checked, options, {start, size}, size, found);
            CHECK(found.values.size() == size / line.size());
            extent_scan scan;
            CHECK((lane->find_end(scan, {start, size}) != std::string_view::npos) ==
                  (size + 1 >= line.size()));
            CHECK(lane->count_newlines({start, size}) == size / line.size());
        }
    }
    munmap(pages, 3 * page);
}
