#include "support/replay.hpp"

using namespace testing;

namespace {

bool passes(std::string const& schema, std::string const& value) {
    return accepts(sluice::compile(schema), value);
}

} // namespace

TEST_CASE("numbers are exact") {
    CHECK(passes(R"({"multipleOf": 0.01})", "19.99"));
    CHECK_FALSE(passes(R"({"multipleOf": 0.01})", "19.991"));
    CHECK(passes(R"({"type": "integer", "minimum": 1e399, "multipleOf": 2})", "1e400"));
    CHECK_FALSE(passes(R"({"multipleOf": 3})", "1e999999999"));
    CHECK(passes(R"({"exclusiveMinimum": 0, "maximum": 1e-400})", "1e-401"));
    CHECK_FALSE(passes(R"({"maximum": 18446744073709551616})", "18446744073709551617"));
    CHECK(passes(R"({"multipleOf": 12345678901234567890123})", "24691357802469135780246e50"));
    CHECK_FALSE(passes(R"({"maximum": 0.1})", "0.1000000000000000000000000000001"));
}

TEST_CASE("bounds hold at their edges") {
    for (std::string const bound :
         {"-3", "-2.5", "0", "0.5", "3", "9000000000000000000", "-9999999999999999999"}) {
        CAPTURE(bound);
        CHECK(passes(R"({"minimum": )" + bound + R"(, "maximum": )" + bound + "}", bound));
        CHECK_FALSE(passes(R"({"exclusiveMinimum": )" + bound + "}", bound));
        CHECK_FALSE(passes(R"({"exclusiveMaximum": )" + bound + "}", bound));
        std::string const further = bound + (bound.find('.') == std::string::npos ? ".01" : "1");
        CHECK_FALSE(passes((bound[0] == '-' ? R"({"minimum": )" : R"({"maximum": )") + bound + "}", further));
    }
    CHECK_FALSE(passes(R"({"minimum": 0})", "-0.5"));
    CHECK_FALSE(passes(R"({"minimum": 1e30})", "9000000000000000000"));
}

TEST_CASE("lengths count code points wherever the blocks fall") {
    for (std::size_t padding = 0; padding < 70; padding += 3) {
        std::string const text = '"' + std::string(padding, 'x') + "é東😀\\ud83d\\ude00\\nक한\"";
        std::string const length = std::to_string(padding + 7);
        CHECK(passes(R"({"minLength": )" + length + R"(, "maxLength": )" + length + "}", text));
        CHECK_FALSE(passes(R"({"maxLength": )" + std::to_string(padding + 6) + "}", text));
    }
}
