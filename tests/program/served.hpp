#pragma once

#include "support/catch.hpp"
#include "support/files.hpp"

namespace testing {

struct served : scratch {
    served() {
        write("schemas/s.schema.json", R"({"properties": {"n": {"minimum": 1}, "d": {"format": "date"}}})");
        write("schemas/o\"dd.json", "true");
    }

    /// Runs the script against a fresh server, which must then stop cleanly. `post` prints the body and the
    /// status; `connect` opens descriptor 3; `metric` waits for a line of /metrics.
    [[nodiscard]] std::string with_server(std::string const& options, std::string const& script) const {
        command_result const done =
            run(R"sh(rm -f log; sluice serve --schemas schemas --listen 127.0.0.1:0 )sh" + options +
                R"sh( > log & server=$!
            trap 'kill $server 2>/dev/null' EXIT
            until grep -qs listening log; do kill -0 $server || exit 9; sleep 0.02; done
            url=$(cut -d' ' -f3 log)
            get() { curl -sS --noproxy '*' -w '%{http_code}\n' "${@:2}" "$url$1"; }
            post() { get "/v1/validate/$1" -X POST -T - "${@:2}"; }
            connect() { exec 3<>"/dev/tcp/127.0.0.1/${url##*:}"; }
            metric() { until get /metrics | grep -qx "$1"; do sleep 0.02; done; }
            )sh" +
                script + "\nkill $server 2>/dev/null; wait $server");
        CAPTURE(done.err);
        REQUIRE(done.status == 0);
        return done.out;
    }
};

} // namespace testing
