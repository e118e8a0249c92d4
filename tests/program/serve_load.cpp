// No client can take the service from the others.

#include "program/served.hpp"

using namespace testing;

namespace {

struct loaded : served {
    /// The slow upload takes hours, so a test that waits for one never ends.
    loaded() {
        write("schemas/slow.json", R"({"pattern": "^(\\w+\\s?)+\\1$"})");
        std::string lines;
        for (int i = 0; i < 20'000; ++i)
            lines += '"' + std::string(40, 'a') + "!\"\n";
        write("slow.ndjson", lines);
    }
};

} // namespace

TEST_CASE_METHOD(loaded, "serve: slow uploads hold up nobody, and end when their clients leave",
                 "[threads]") {
    // The compressed upload has all arrived when its client leaves, and the plain one has not.
    for (std::string const upload : {"slow.ndjson", "slow.ndjson.gz"}) {
        CAPTURE(upload);
        CHECK_THAT(with_server("", R"sh(gzip -kf slow.ndjson; clients=()
            for i in $(seq $(($(nproc) + 4))); do
                curl -s --noproxy '*' --data-binary @)sh" +
                                       upload + R"sh( "$url/v1/validate/slow?input=ndjson" & clients+=($!)
            done
            metric "sluice_connections $((${#clients[@]} + 1))"; sleep 0.5
            get /healthz; echo '{"n": 0}' | post s
            kill "${clients[@]}"; metric 'sluice_connections 1')sh"),
                   has("\n200\n") && has("minimum") && has("\n422\n"));
    }
}

TEST_CASE_METHOD(served, "serve: what requests hold has one budget", "[threads]") {
    write("schemas/held.json", R"({"pattern": "^(a)\\1"})");
    CHECK_THAT(with_server("--memory 40M", R"sh(
        text() { printf '"'; head -c "$1" /dev/zero | tr '\0' a; }
        connect; printf 'POST /v1/validate/held HTTP/1.1\r\nHost: h\r\nContent-Length: 99999999\r\n\r\n' >&3
        text 8M >&3; metric 'sluice_memory_bytes [2-9][0-9]\{7\}'
        (text 8M; echo '"') | zstd -q > long.zst; post held -i < long.zst
        echo '"aa"' | post held
        exec 3>&-; metric 'sluice_memory_bytes 0'; post held < long.zst)sh"),
               has("Retry-After") && has("\n503\n") && has("\"bytes\":5") && has("\"bytes\":8388611"));
}

TEST_CASE_METHOD(served, "serve: the summary has the run's warnings") {
    CHECK_THAT(with_server("", "echo '[{}]' | post s"),
               has("\"warnings\":[") && has("each") && has("\n200\n"));
    CHECK_THAT(with_server("", "echo '[{}]' | post 's?strict'"), has("\n422\n"));
}
