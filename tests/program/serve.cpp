// The real server, over loopback.

#include <array>

#include "program/served.hpp"

using namespace testing;

TEST_CASE_METHOD(served, "serve: verdicts", "[threads]") {
    CHECK(
        with_server("", R"(echo '{"n": 1}' | post s)") ==
        R"({"summary":{"type":"summary","valid":true,"complete":true,"records":1,"invalid_records":0,"errors":0,"bytes":9,"faults":[]},"errors":[]})"
        "\n200\n");
    CHECK_THAT(with_server("", R"(yes '{"n": 0}' | head -500 | gzip | post s)"),
               has(R"("errors":500)") && has(R"("line":100,)") && !has(R"("line":101,)") && has("422"));
    CHECK_THAT(with_server("", R"(echo '[{"n": 1}, {"n": 1}]' | zstd -q | post 's?each&unique-by=%2Fn')"),
               has(R"("indices":[0,1])"));
    CHECK_THAT(with_server("", R"(echo '{"d": "x"}' | post 's?assert-formats')"), has(R"("code":"format")"));
    CHECK_THAT(
        with_server("", R"(post s -H 'Content-Type: application/x-ndjson' < /dev/null; post s < /dev/null)"),
        has("\n200\n") && has("the input is empty"));
}

TEST_CASE_METHOD(served, "serve: routes and refusals") {
    CHECK(with_server("", "get /v1/schemas; get /healthz") ==
          "{\"schemas\":[\"o\\\"dd\",\"s\"]}\n200\n{\"status\":\"ok\"}\n200\n");
    CHECK_THAT(with_server("", "echo 1 | post o%22dd; get /metrics"),
               has(R"(sluice_validations_total{schema="o\"dd",result="valid"} 1)"));
    CHECK(with_server("--max-input-size 1K --max-header-size 500",
                      R"sh((get /nope; get /v1/validate/s; post ..%2Fschemas%2Fs.schema
              post 's?uniqe'; post 's?memory=9G'; post 's?at=x'; post s -H 'Content-Encoding: br'
              get /healthz -H "X: $(seq -s, 500)"; seq 9000 | gzip | post s; seq 9000 | get /v1/validate/s --data-binary @-
          ) | sed 's/^{"error":{"code":"\([a-z_]*\)".*/\1/' | tr '\n' ' ')sh") ==
          "not_found 404 method_not_allowed 405 unknown_schema 404 bad_request 400 bad_request 400 "
          "bad_request 400 "
          "unsupported_encoding 415 limit 431 limit 413 limit 413 ");
    CHECK_THAT(with_server("", "connect; printf 'nonsense\\r\\n\\r\\n' >&3; cat <&3"),
               has("HTTP/1.1 400") && has("bad_request"));
}

TEST_CASE_METHOD(served, "serve: YAML schemas") {
    write("schemas/a.yaml", "minimum: 1\n");
    write("schemas/b.schema.yml", "$ref: api/openapi.yaml#/components/schemas/Order\n");
    write("schemas/api/openapi.yaml", "openapi: 3.1.0\ncomponents: {schemas: {Order: {type: object}}}\n");
    write("schemas/s.schema.yaml", "type: string\n");
    CHECK_THAT(
        with_server("2> warnings", "get /v1/schemas; echo 0 | post a; echo 0 | post b; echo 0 | post s"),
        has(R"(["a","b","o\"dd","s"])") && has(R"("code":"minimum")") && has(R"("expected":"object")") &&
            has(R"("valid":true)"));
    CHECK_THAT(read("warnings"), has("s.schema.yaml is passed over for schemas/s.schema.json"));
}

TEST_CASE_METHOD(served, "serve: an unusable file stops the start") {
    write("schemas/a.yaml", "minimum: 1\n");
    for (auto const& [name, text, cause] : std::initializer_list<std::array<std::string, 3>>{
             {"api.yaml", "openapi: 3.1.0\ncomponents: {schemas: {Order: {}}}\n",
              "#/components/schemas/Order"},
             {"broken.yml", "type: object\nrequired: [a\n", "YAML"},
             {"empty.yaml", "", ""},
             {"list.yaml", "- a\n", ""},
             {"a.yml", "minimum: 2\n", "two files"}}) {
        std::filesystem::path const file = write("schemas/" + name, text);
        command_result const done = run("sluice serve --schemas schemas --listen 127.0.0.1:0");
        CHECK(done.status == 2);
        CHECK_THAT(done.err, has(name) && has(cause));
        std::filesystem::remove(file);
    }
}

TEST_CASE_METHOD(served, "serve: packed bodies, with a charset", "[threads]") {
    write("1.json", "{\"n\": 0, \"\xE9\": 1}\n");
    for (auto const& [tool, arguments, coding] :
         std::initializer_list<std::array<std::string, 3>>{{"bzip2", "-c 1.json", "bzip2"},
                                                           {"xz", "-c 1.json", "xz"},
                                                           {"lz4", "-c 1.json", "lz4"},
                                                           {"zip", "-q - 1.json", "identity"},
                                                           {"tar", "-c 1.json", "identity"},
                                                           {"tar", "-cz 1.json", "gzip"},
                                                           {"gzip", "-c 1.json | zstd -q", "gzip, zstd"}}) {
        CAPTURE(tool, arguments);
        CHECK_THAT(with_server("", tool + " " + arguments + " | post s -H 'Content-Encoding: " + coding +
                                       "' -H 'Content-Type: application/json; charset=latin1'"),
                   has(R"("complete":true,"records":1,"invalid_records":1,"errors":1)") && has("minimum"));
    }
    CHECK_THAT(with_server("--max-input-size 100K", "yes 1 | head -99999 | bzip2 | post s"), has("\n413\n"));
}

TEST_CASE_METHOD(served, "serve: a body that is cut off at the limit is never valid") {
    std::string const send = R"((yes 1 | head -40000; echo '{"n": 0}') | iconv -t UTF-16 | post s)";
    CHECK_THAT(with_server("--max-input-size 100K", send), has("\n413\n"));
    CHECK_THAT(with_server("--max-input-size 100K", send + " -H 'Accept: application/x-ndjson'"),
               has(R"("valid":false,"complete":false)"));
}

TEST_CASE_METHOD(served, "serve: Accept has weights") {
    std::string const send = R"(echo '{"n": 0}' | post s -H 'Accept: )";
    CHECK_THAT(with_server("", send + "application/json, application/x-ndjson;q=0.5'"), has("\n422\n"));
    CHECK_THAT(with_server("", send + "application/json;q=0.5, application/x-ndjson'"), has("\n200\n"));
}

TEST_CASE_METHOD(served, "serve: a chunk is judged before the next begins") {
    CHECK_THAT(with_server("", R"(connect
        printf 'POST /v1/validate/s HTTP/1.1\r\nHost: h\r\nAccept: application/x-ndjson\r\nConnection: close\r\n' >&3
        printf 'Transfer-Encoding: chunked\r\n\r\n9\r\n{"n": 0}\n\r\n' >&3
        while read -r line <&3 && [[ $line != *minimum* ]]; do :; done
        printf '0\r\n\r\n' >&3; cat <&3)"),
               has(R"("complete":true,"records":1)"));
}

TEST_CASE_METHOD(served, "serve: keep-alive and 100-continue") {
    CHECK_THAT(
        with_server(
            "",
            R"(echo 1 > one; get /v1/validate/s -v -H 'Expect: 100-continue' -T one "$url/v1/validate/s" -T one 2>&1)"),
        has("100 Continue") && has("Re-using existing") && !has("Done waiting"));
}

TEST_CASE_METHOD(served, "serve: errors stream during the upload") {
    CHECK_THAT(with_server("", R"(connect
        printf 'POST /v1/validate/s HTTP/1.1\r\nHost: h\r\nAccept: application/x-ndjson\r\nConnection: close\r\nContent-Length: 18\r\n\r\n{"n": 0}\n' >&3
        while read -r line <&3 && [[ $line != *minimum* ]]; do :; done; echo "$line"
        echo '{"n": 1}' >&3; cat <&3)"),
               has(R"("code":"minimum")") &&
                   has(R"({"type":"summary","valid":false,"complete":true,"records":2)"));
    CHECK(
        with_server(
            "",
            R"(yes '{"n": 0}' | head -40000 | post s -H 'Accept: application/x-ndjson' | grep -c 'at least')") ==
        "40000\n");
}

TEST_CASE_METHOD(served, "serve: a client that reads only after its upload") {
    CHECK_THAT(
        with_server("", R"(connect; yes '{"n": 0, "padding": "......................"}' | head -300000 > body
        printf 'POST /v1/validate/s HTTP/1.1\r\nHost: h\r\nAccept: application/x-ndjson\r\nConnection: close\r\nContent-Length: %d\r\n\r\n' $(wc -c < body) >&3
        cat body >&3; get /healthz; grep summary <&3)"),
        has("200") && has(R"("errors":300000)") && has("omitted_errors"));
}

TEST_CASE_METHOD(served, "serve: limits on connections, idle time and uniqueness", "[threads]") {
    CHECK_THAT(with_server("--max-connections 1", "connect; get /healthz"),
               has("too many connections") && has("503"));
    CHECK_THAT(
        with_server(
            "--idle-timeout 1",
            R"(connect; printf 'POST /v1/validate/s HTTP/1.1\r\nHost: h\r\nContent-Length: 9\r\n\r\n1' >&3; cat <&3)"),
        has("HTTP/1.1 408"));
    CHECK_THAT(with_server("--memory 64K", "seq 99999 | post 's?unique'"), has("uniqueness") && has("503"));
    CHECK_THAT(with_server("--memory 64K --temp-dir .", "seq 99999 | post 's?unique'"), has("\n200"));
}

TEST_CASE_METHOD(served, "serve: a client that vanishes leaks nothing") {
    CHECK_THAT(with_server("", R"(connect
        printf 'POST /v1/validate/s?unique&input=ndjson HTTP/1.1\r\nHost: h\r\nContent-Length: 99999999\r\n\r\n' >&3; seq 99999 >&3
        metric 'sluice_uniqueness_bytes [1-9].*'; exec 3>&-
        metric 'sluice_connections 1'; get /metrics)"),
               has("sluice_uniqueness_bytes 0\n"));
}

TEST_CASE_METHOD(served, "serve: tokens") {
    write("token", "s3cret\n");
    CHECK(with_server("--token-file token",
                      R"((get /healthz; get /metrics; echo 1 | post s -H 'Authorization: Bearer s3cre'
              echo 1 | post s -H 'Authorization: Bearer s3cret') | grep -x '[0-9]*')") ==
          "200\n401\n401\n200\n");
    command_result const refused = run("sluice serve --schemas schemas --listen 0.0.0.0:0");
    CHECK(refused.status == 2);
    CHECK_THAT(refused.err, has("--allow-unauthenticated"));
}

TEST_CASE_METHOD(served, "serve: SIGTERM lets a running request finish, within a deadline", "[threads]") {
    std::string const half_sent =
        R"(connect; printf 'POST /v1/validate/s HTTP/1.1\r\nHost: h\r\nContent-Length: 2\r\n\r\n1' >&3
        metric 'sluice_connections 2'; kill $server; while get /healthz >/dev/null 2>&1; do sleep 0.02; done
    )";
    CHECK_THAT(with_server("", half_sent + "printf 2 >&3; cat <&3; wait $server"),
               has("HTTP/1.1 200") && has("Connection: close"));
    CHECK(with_server("--shutdown-timeout 1", half_sent + "cat <&3; wait $server").empty());
}

TEST_CASE("the example ingester") {
    command_result const done = scratch{}.run(
        R"sh("$(dirname "$(command -v sluice)")/apps/sluice-ingester" 0 > log & trap "kill $!" EXIT
        until grep -qs listening log; do sleep 0.02; done
        exec 3<>"/dev/tcp/127.0.0.1/$(cut -d: -f2 log)"
        printf '%s\n' '{"id":0}' '{"id":1,"customer":"Harbour Books","total":9.5}' >&3
        until grep -q order log; do sleep 0.02; done; cat log)sh");
    CHECK_THAT(done.out, has("order 1 from Harbour Books"));
    CHECK_THAT(done.err, has("1:7: id: must be greater than 0, got 0"));
}
