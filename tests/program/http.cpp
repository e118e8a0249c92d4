// The server against RFC 9110 and 9112, in raw bytes over loopback.

#include <regex>

#include "program/served.hpp"

using namespace testing;

namespace {

struct http_case {
    std::string request;
    std::string statuses; ///< Of every answer on the connection.
    std::string part = {};
};

std::string const health_line = "GET /healthz HTTP/1.1\r\n";
std::string const health_check = health_line + "Host: h\r\n";
std::string const upload_start = "POST /v1/validate/s HTTP/1.1\r\nHost: h\r\n";
std::string const chunked_start = upload_start + "Transfer-Encoding: chunked\r\n\r\n";
std::string const no_chunks = "\r\n0\r\n\r\n";

std::string upload_of(std::string const& body, std::string const& fields, std::string const& query = "") {
    return "POST /v1/validate/s" + query + " HTTP/1.1\r\nHost: h\r\n" + fields +
           "\r\nContent-Length: " + std::to_string(body.size()) + "\r\n\r\n" + body;
}

std::string statuses_in(std::string const& answers) {
    std::string found;
    for (std::size_t at = answers.find("HTTP/1.1 "); at != std::string::npos;
         at = answers.find("HTTP/1.1 ", at + 1))
        if (at == 0 || answers[at - 1] == '\n')
            found += (found.empty() ? "" : " ") + answers.substr(at + 9, 3);
    return found;
}

struct raw_client : served {
    /// Each request gets a connection, and is followed by one for `/last`. So a 404 at the end shows that the
    /// connection was kept, and is still in step.
    void check(std::vector<http_case> const& cases, std::string const& options = "",
               std::string const& send = "cat $request") const {
        for (std::size_t i = 0; i < cases.size(); ++i)
            write("requests/" + std::to_string(i),
                  cases[i].request + "GET /last HTTP/1.1\r\nHost: h\r\nConnection: close\r\n\r\n");
        CHECK(with_server(options, "for request in requests/*; do connect; (" + send +
                                       ") >&3; cat <&3 > answer${request#*/}; done; rm -r requests")
                  .empty());
        for (std::size_t i = 0; i < cases.size(); ++i) {
            std::string const answers = read("answer" + std::to_string(i));
            CAPTURE(cases[i].request.substr(0, 300), answers);
            CHECK(statuses_in(answers) == cases[i].statuses);
            if (!cases[i].part.empty())
                CHECK_THAT(answers, has(cases[i].part));
        }
    }
};

} // namespace

TEST_CASE_METHOD(raw_client, "http: the request line") {
    auto const line = [](std::string const& text) { return text + "\r\nHost: h\r\n\r\n"; };
    check({{"\r\n\n\r\n" + health_check + "\r\n\r\n", "200 404"},
           {line("GET /healthz HTTP/1.2"), "200 404"},
           {line("GET /healthz HTTP/2.0"), "505"},
           {"PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n", "505"},
           {line("GET /healthz http/1.1"), "400"},
           {line("GET /healthz HTTP/1.10"), "400"},
           {line("GET /healthz"), "400"},
           {line("GET  /healthz HTTP/1.1"), "400"},
           {line("GET /heal\rthz HTTP/1.1"), "400"},
           {line("HTTP/1.1"), "400"},
           {"GET /healthz HTTP/1.1\nHost: h\n\n", "400", "without CR"},
           {"\x16\x03\x01", "400", "TLS"},
           {line("GET HTTP://127.0.0.1.example:80/healthz?a HTTP/1.1"), "200 404"},
           {line("GET http://[::1]/healthz HTTP/1.1"), "200 404"},
           {line("GET http://h?/healthz HTTP/1.1"), "404 404"},
           {line("GET http://user@h/healthz HTTP/1.1"), "400"},
           {line("GET http:///healthz HTTP/1.1"), "400"},
           {line("GET ftp://h/healthz HTTP/1.1"), "400"},
           {line("GET healthz HTTP/1.1"), "400"},
           {line("GET /%zz HTTP/1.1"), "400"},
           {line("GET * HTTP/1.1"), "400"},
           {line("OPTIONS * HTTP/1.1"), "200 404", "Content-Length: 0\r\n"},
           {line("OPTIONS http://h HTTP/1.1"), "200 404"},
           {line("DELETE /healthz HTTP/1.1"), "405 404", "Allow: GET, HEAD\r\n"},
           {line("CONNECT h:80 HTTP/1.1"), "501"},
           {line("BREW /healthz HTTP/1.1"), "501"},
           {line("get /healthz HTTP/1.1"), "501"},
           {line("GET /" + std::string(20'000, 'a') + " HTTP/1.1"), "414"}});
}

TEST_CASE_METHOD(raw_client, "http: Host") {
    std::vector<http_case> cases{{health_line + "\r\n", "400", "Host"},
                                 {"GET http://h/healthz HTTP/1.1\r\n\r\n", "400"},
                                 {health_check + "host: h\r\n\r\n", "400"},
                                 {"GET /healthz HTTP/1.0\r\n\r\n", "200"},
                                 {"GET /healthz HTTP/1.0\r\nHost: a\r\nHost: b\r\n\r\n", "400"}};
    for (char const* const host :
         {"", "a_b.example:", "1.2.3.4.example:80", "[::1]:8080", "[fe80::1%25lo]", "a%41"})
        cases.push_back({health_line + "Host: " + host + "\r\n\r\n", "200 404"});
    for (char const* const host :
         {"a b", "a, b", "u@h", "h/p", "h:x", "h:1:2", "[::1", "[x]", "[]", "::1", "a%4", "é"})
        cases.push_back({health_line + "Host: " + host + "\r\n\r\n", "400"});
    check(cases);
}

TEST_CASE_METHOD(raw_client, "http: fields") {
    using namespace std::string_literals;
    check(
        {{health_check + "X : 1\r\n\r\n", "400"},
         {health_check + ": 1\r\n\r\n", "400"},
         {health_check + "X\r\n\r\n", "400"},
         {health_check + "X: a\0b\r\n\r\n"s, "400"},
         {health_check + "X: a\rb\r\n\r\n", "400"},
         {health_check + "\rX: a\r\n\r\n", "400"},
         {health_line + " X: 1\r\nHost: h\r\n\r\n", "400"},
         {health_check + "X: é\r\nY:\r\n\r\n", "200 404"},
         {health_check + "Connection: a,\r\n\t close\r\n\r\n", "200"},
         {health_check + "X: a\r\n Connection: close\r\n\r\n", "200 404"},
         {health_check + "Connection: a\r\nConnection: CLOSE\r\n\r\n", "200", "Connection: close"},
         {health_check + "Connection: Upgrade\r\nUpgrade: h2c\r\n\r\n", "200 404"},
         {"GET /healthz HTTP/1.0\r\nConnection: Keep-Alive\r\n\r\n", "200 404"},
         {"GET /healthz HTTP/1.0\r\nConnection: keep-alive, close\r\n\r\n", "200"},
         {health_check + "Authorization: a\r\nAuthorization: b\r\n\r\n", "400"},
         {upload_of("1", "Content-Type: a/b\r\nContent-Type: a/c"), "400"},
         {upload_of("1", "Expect: 100-Continue"), "100 200 404"},
         {upload_of("1", "Expect: 100-continue\r\nExpect: more"), "417"},
         {upload_of("1", "Expect: 100-continue", "x"), "404", "unknown_schema"},
         {"PUT /v1/validate/s HTTP/1.0\r\nExpect: 100-continue\r\nContent-Length: 1\r\n\r\n1", "200"},
         {"PUT /v1/validate/s HTTP/1.0\r\nContent-Range: bytes 1-1/2\r\nContent-Length: 1\r\n\r\n1", "400"}});
}

TEST_CASE_METHOD(raw_client, "http: the header's limit is exact") {
    auto const of_size = [](std::size_t size) {
        return health_check + "X: " + std::string(size - health_check.size() - 7, 'x') + "\r\n\r\n";
    };
    check({{of_size(16384), "200 404"}, {of_size(16385), "431"}});
    check({{of_size(60'000), "200 404"}, {of_size(70'000), "431"}}, "--max-header-size 100000");
}

TEST_CASE_METHOD(raw_client, "http: where a body ends") {
    check({{upload_of("1", "Content-Length: 1"), "200 404"},
           {upload_of("1", "Content-Length: 2"), "400"},
           {upload_start + "Content-Length: +1\r\n\r\n1", "400"},
           {upload_start + "Content-Length:\r\n\r\n", "400"},
           {upload_start + "Content-Length: 18446744073709551617\r\n\r\n1", "400"},
           {upload_start + "Content-Length: 18446744073709551615\r\n\r\n1", "413"},
           {upload_start + "\r\n", "422 404", "empty"},
           {health_check + "Content-Length: 3\r\n\r\nGET", "200"},
           {upload_of("0\r\n\r\n", "Transfer-Encoding: chunked"), "400"},
           {upload_of("1", "Transfer-Encoding: identity"), "400"},
           {upload_start + "Content-Length: 5\r\nTransfer-Encoding: chunked\r\n" + no_chunks, "400"},
           {"POST /v1/validate/s HTTP/1.0\r\nTransfer-Encoding: chunked\r\n" + no_chunks, "400"},
           {upload_start + "Transfer-Encoding:\r\n" + no_chunks, "400"},
           {upload_start + "Transfer-Encoding: gzip\r\n" + no_chunks, "400"},
           {upload_start + "Transfer-Encoding: chunked, gzip\r\n" + no_chunks, "400"},
           {upload_start + "Transfer-Encoding: chunked, chunked\r\n" + no_chunks, "400"},
           {upload_start + "Transfer-Encoding: gzip, chunked\r\n" + no_chunks, "501"},
           {upload_start + "Transfer-Encoding: gzip\r\nTransfer-Encoding: chunked\r\n" + no_chunks, "501"},
           {upload_start + "Transfer-Encoding: , Chunked\r\n\r\n1\r\n1" + no_chunks, "200 404"}});
}

TEST_CASE_METHOD(raw_client, "http: chunks and trailers") {
    std::vector<http_case> const sound{
        {chunked_start + "0\r\n\r\n", "422 404", "empty"},
        {"\r\n" + chunked_start + "001;a\r\n[\r\nA ; b = c;d=\"\\\";\"\r\n1,2,3,4,5]\r\n00;e=f\r\n\r\n",
         "200 404", R"("bytes":11)"},
        {chunked_start + "7\r\n{\"n\":0}\r\n0\r\nConnection: close\r\nAccept: application/x-ndjson\r\n" +
             "Content-Length: 9\r\nHost: a\r\n b\r\n\r\n",
         "422 404", "minimum"}};
    check(sound);
    check(sound, "",
          R"(while IFS= read -rN1 byte; do printf %s "$byte"; read -t 0.001 <> <(:); done < $request)");

    std::vector<http_case> broken{
        {chunked_start + "1\r\n12" + no_chunks, "400"},
        {chunked_start + "1\n1" + no_chunks, "400"},
        {chunked_start + "1\r\n1\n0\r\n\r\n", "400"},
        {chunked_start + "1;" + std::string(20'000, 'a') + "\r\n1" + no_chunks, "400"},
        {chunked_start + "1\r\n1\r\n0\r\n", "400", "trailer"},
        {chunked_start + "1\r\n1\r\n0\r\nA: " + std::string(9'000, 'a') +
             "\r\nB: " + std::string(9'000, 'b') + "\r\n\r\n",
         "431"}};
    for (char const* const size : {"", "x", "-1", "+1", " 1", "1 ", "0x1", "10000000000000001", "1;a b",
                                   "1;a=\"", "1;a=\"\r\"", "1;a=\"\n\""})
        broken.push_back({chunked_start + size + "\r\n1" + no_chunks, "400"});
    check(broken);
}

TEST_CASE_METHOD(raw_client, "http: charset") {
    write("schemas/s.json", R"({"const": "é"})");
    std::filesystem::remove(path() / "schemas/s.schema.json");
    std::string const type = "Content-Type: application/json";
    std::string const latin = "\"\xE9\"";
    std::string const unicode = "\"é\"";
    check({{upload_of(latin, type), "422 404"},
           {upload_of(latin, type + ";charset=iso-8859-1"), "200 404"},
           {upload_of(latin, type + R"(; a="b;charset=c"; CharSet="Windows\-1252")"), "200 404"},
           {upload_of(unicode, type + "; charset=iso-8859-1"), "422 404"},
           {upload_of(unicode, type + "; charset=\"UTF-8\""), "200 404"},
           {upload_of(unicode, type + "; xcharset=iso-8859-1"), "200 404"},
           {upload_of(unicode, type + "; charset=binary"), "200 404"},
           {upload_of("\xEF\xBB\xBF" + unicode, type + "; charset=iso-8859-1"), "200 404"},
           {upload_of(latin, type + "; charset=utf-8", "?encoding=latin1"), "200 404"},
           {upload_of(unicode, type + "; charset=latin1", "?encoding=utf-8"), "200 404"},
           {upload_of(latin, type + "; charset=klingon", "?encoding=latin1"), "200 404"},
           {upload_of(latin, type + "; charset=klingon"), "415", "unknown charset klingon"},
           {upload_of(latin, type + "; charset=latin1", "?encoding=klingon"), "400"},
           {upload_of(latin, type + "; charset=latin1; charset=utf-8"), "400"}});
    CHECK_THAT(with_server("", R"(printf '"\xE9"' | gzip | post s -H 'Content-Type: a/b; charset=latin1')"),
               has("\n200\n"));
}

TEST_CASE_METHOD(raw_client, "http: Content-Encoding and Accept are lists") {
    std::string const bad = R"({"n": 0})";
    std::string const stream = "application/x-ndjson";
    check({{upload_of("1", "Content-Encoding: identity, , Identity"), "200 404"},
           {upload_of("1", "Content-Encoding: identity, br"), "415", "Accept-Encoding: gzip"},
           {upload_of("1", "Content-Encoding: identity\r\nContent-Encoding: br"), "415"},
           {upload_of(bad, "Accept: text/html\r\nAccept: " + stream), "200 404", stream},
           {upload_of(bad, "Accept: " + stream + ", */*"), "200 404"},
           {upload_of(bad, "Accept: application/json;q=0, application/*"), "200 404"},
           {upload_of(bad, "Accept: " + stream + ";q=0.5, application/json-seq"), "200 404"},
           {upload_of(bad, "Accept: " + stream + ";q=0.5, */*"), "422 404"},
           {upload_of(bad, "Accept: " + stream + "; Q=0"), "422 404"},
           {upload_of(bad, "Accept: " + stream + "2"), "422 404"},
           {upload_of(bad, "Accept: a/b;c=\"," + stream + ",\""), "422 404"},
           {upload_of(bad, "Accept: */*"), "422 404"}});
}

TEST_CASE_METHOD(raw_client, "http: answers come in order, with a date, and without a body for HEAD") {
    check({{upload_of("1", "A: b") + "HEAD /healthz HTTP/1.1\r\nHost: h\r\n\r\n" + upload_of("{", "A: b"),
            "200 200 422 404", "Content-Length: 16\r\n\r\nHTTP/1.1 422"},
           {"HEAD /healthz HTTP/1.1\r\n\r\n", "400"},
           {upload_of("1", "Accept: application/x-ndjson"), "200 404"}});
    CHECK(read("answer1").ends_with("\r\n\r\n"));
    std::regex const dated{
        R"(^HTTP/1.1 [^\r]*\r\nDate: [A-Z][a-z]{2}, \d\d [A-Z][a-z]{2} \d{4} \d\d:\d\d:\d\d GMT\r\n)"};
    for (char const* const name : {"answer0", "answer1", "answer2"})
        CHECK(std::regex_search(read(name), dated));
}

TEST_CASE_METHOD(served, "http: idle time does not count against the next header") {
    // Each pause is well within the limit, and the two together are not.
    CHECK(statuses_in(with_server("--idle-timeout 4", R"(connect
        printf 'GET /healthz HTTP/1.1\r\nHost: h\r\n\r\n' >&3; sleep 2.2; printf 'GET /healthz HTTP/1.1\r\n' >&3
        sleep 2.2; printf 'Host: h\r\nConnection: close\r\n\r\n' >&3; cat <&3)")) == "200 200");
    CHECK(statuses_in(with_server("--idle-timeout 1", R"(connect; printf 'GET /' >&3; cat <&3
        connect; printf 'GET /healthz HTTP/1.1\r\nHost: h\r\n\r\n\r\n' >&3; cat <&3
        connect; yes $'\r' >&3; true)")) == "408 200");
}
