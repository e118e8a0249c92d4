// The program, as a shell uses it.

#include "support/catch.hpp"
#include "support/files.hpp"

using namespace testing;

namespace {

struct shell : scratch {
    shell() {
        write("s.json", R"({"type": "object", "properties": {"n": {"minimum": 1}}})");
        write("good", "{\"n\": 1}\n{\"n\": 2}\n");
        write("bad", "{\"n\": 0}\n{\"n\": 2}\n{\"n\": -1}\n");
    }
};

} // namespace

TEST_CASE_METHOD(shell, "errors go to standard output, and the ranked summary to standard error") {
    command_result const done = run("sluice validate s.json bad");
    CHECK(done.status == 1);
    CHECK(done.out == "bad:1:7: n: must be at least 1, got 0 [minimum]\nbad:3:7: n: must be at least 1, got "
                      "-1 [minimum]\n");
    CHECK(done.err == "invalid: 3 records, 2 invalid, 2 errors, 28 B\n  2 × n  minimum  (first at line 1)\n");
    CHECK(run("sluice validate s.json < good").err == "valid: 2 records, 18 B\n");
}

TEST_CASE_METHOD(shell, "options that shape the output") {
    CHECK(
        run("sluice validate --output ndjson --max-errors 0 s.json bad").out ==
        R"({"type":"summary","valid":false,"complete":true,"records":3,"invalid_records":2,"errors":2,"bytes":28,)"
        R"("faults":[{"path":"n","code":"minimum","count":2,"first_line":1}]})"
        "\n");
    CHECK_THAT(run("sluice validate --output ndjson --fail-fast s.json bad good").out,
               has(R"("complete":false,"records":1,"invalid_records":1,"errors":1)"));
    command_result const quiet = run("sluice validate --quiet s.json bad");
    CHECK((quiet.status == 1 && quiet.out.empty() && quiet.err.empty()));
    CHECK_THAT(run("sluice --version").out, has("sluice 0."));
    CHECK_THAT(run("sluice validate --help").out, has("Examples:") && has("--unique-by"));
}

TEST_CASE_METHOD(shell, "what cannot be checked exits 2") {
    write("typo.json", R"({"minimum": "1"})");
    for (auto const& [arguments, cause] : std::initializer_list<std::pair<std::string, std::string>>{
             {"", "validate or serve"},
             {"validate", "SCHEMA"},
             {"validate --nope s.json", "--nope"},
             {"validate typo.json good", "typo.json:1:13: #/minimum: must be a number"},
             {"validate none.json good", "cannot read the schema"},
             {"validate s.json $(mktemp -dp .)", "no JSON"},
             {"validate --records '$..a' s.json good", "descendant"},
             {"validate --each --as-array s.json good", "exclude each other"},
             {"validate --unique-by id s.json good", "not a JSON Pointer"},
             {"validate --memory lots s.json good", "must be a size"},
             {"validate --threads 0 s.json good", "--threads 0"},
             {"validate --min-items -1 s.json good", "--min-items"},
             {"validate --max-depth 0 s.json good", "not fully checked"},
             {"validate --valid-out /dev/full s.json good", "No space left"},
             {"validate s.json bad > /dev/full", "No space left"}}) {
        command_result const done = run("sluice " + arguments);
        CAPTURE(arguments);
        CHECK(done.status == 2);
        CHECK_THAT(done.err, has(cause));
    }
}

TEST_CASE_METHOD(shell, "one unreadable file among several") {
    command_result const done = run("sluice validate s.json $'no\\e[2Jne' bad");
    CHECK(done.status == 2);
    CHECK_THAT(done.err, has("no\\u001b[2Jne: cannot read it") && has("3 records"));
    CHECK_THAT(done.out, has("bad:3:7"));
}

TEST_CASE_METHOD(shell, "array rules span the files") {
    write("list", "[{\"n\": 3}, {\"n\": 1}]");
    CHECK(run("sluice validate --each --unique-by /n --max-items 4 s.json good list").out ==
          "list:1:12: duplicate key at indices [0, 3], first in good [unique]\n");
    CHECK(run("sluice validate --ordered-by /n:desc --each s.json list").status == 0);
    CHECK_THAT(run("sluice validate --unique-by /N s.json good").err,
               has("warning: no record has a value at \"/N\""));
}

TEST_CASE_METHOD(shell, "hints at --each and --as-array") {
    CHECK_THAT(run("echo '[{}]' | sluice validate s.json").err, has("--each"));
    CHECK_THAT(run("printf '[]\\n[]\\n' | sluice validate s.json").err, !has("--each"));
    write("list.json", R"({"type": "array"})");
    CHECK_THAT(run("sluice validate list.json good").err, has("--as-array"));
    CHECK_THAT(run("sluice validate --unique-by /typo list.json good").err, has("typo") && has("hint: "));
    CHECK_THAT(run("echo '[{}]' | sluice validate s.json").err, !has("hint: "));
    CHECK_THAT(run("sluice validate --each list.json good").err, has("--as-array in place of --each"));
}

TEST_CASE_METHOD(shell, "records are routed, and no input is overwritten") {
    command_result const done = run("sluice validate --valid-out - --invalid-out rest s.json bad");
    CHECK(done.out == "{\"n\": 2}\n");
    CHECK_THAT(done.err, has("bad:1:7"));
    CHECK(read("rest") == "{\"n\": 0}\n{\"n\": -1}\n");
    write("top.json", R"({"$ref": "s.json"})");
    for (std::string const arguments :
         {"--valid-out rest --invalid-out link s.json bad", "--valid-out bad s.json < bad",
          "--valid-out - s.json bad >> bad", "--valid-out s.json s.json bad",
          "--valid-out s.json top.json bad", "--valid-out rest s.json bad >> rest",
          "--valid-out rest --invalid-out ./rest s.json bad"}) {
        CHECK(run("ln -sf bad link; sluice validate " + arguments).status == 2);
        CHECK((read("bad").size() == 28 && !read("rest").empty() && !read("s.json").empty()));
    }
}

TEST_CASE_METHOD(shell, "spill files leave nothing behind, and a full disk is no success") {
    std::string const spilling =
        "mkdir -p spill; seq 300000 | sluice validate --unique --memory 64K --temp-dir spill <(echo true)";
    CHECK(run(spilling + " && rmdir spill").status == 0);
    command_result const full = run("ulimit -f 64; " + spilling);
    CHECK(full.status == 2);
    CHECK_THAT(full.err, has("cannot write a temporary file in spill: File too large"));
}

TEST_CASE_METHOD(shell, "errors appear while the input is paused, and Ctrl-C prints the summary",
                 "[threads]") {
    for (std::string const start : {R"({"n": 0}\n)", R"([{"n": 1}, {"n": 0})"}) {
        command_result const done = run(R"(set -m; rm -f pipe live; mkfifo pipe
            sluice validate --each --threads 2 s.json < pipe > live & exec 3> pipe
            printf ')" + start + R"(' >&3
            until grep -q minimum live; do sleep 0.02; done
            kill -INT $!; wait $!)");
        CHECK(done.status == 130);
        CHECK_THAT(done.err, has("1 error") && has("incomplete: interrupted"));
    }
}

TEST_CASE_METHOD(shell, "a closed output pipe ends the run quietly", "[threads]") {
    command_result const done =
        run(R"(yes '{"n": 0}' 2>/dev/null | sluice validate s.json | head -1; exit ${PIPESTATUS[1]})");
    CHECK(done.status == 2);
    CHECK(done.err.empty());
}

TEST_CASE_METHOD(shell, "a terminal gets colour and the first 100 errors") {
    auto const on_terminal = [&](std::string const& variables) {
        return run(R"(yes '{"n": 0}' | head -150 > many; env -u NO_COLOR TERM=xterm )" + variables +
                   " script -qec 'sluice validate s.json many' /dev/null")
            .out;
    };
    CHECK_THAT(on_terminal(""), has("\x1B[31m[minimum]") && has("many:100:") && !has("many:101:") &&
                                    has("50 errors not printed"));
    CHECK_THAT(on_terminal("NO_COLOR=1"), !has("\x1B[31m"));
}

TEST_CASE_METHOD(shell, "an empty sequence says that it has no records") {
    write("any.json", "true");
    CHECK(run("sluice validate --input seq any.json").err == "valid: 0 records, 0 B\n");
}

TEST_CASE_METHOD(shell, "the ranking keeps to a few lines") {
    write("closed.json",
          R"({"additionalProperties": {"additionalProperties": false}, "items": {"maximum": 0}})");
    CHECK_THAT(
        run(R"((seq 5000 | sed 's/.*/{"k&": {"m&": 1}}/'; echo '[1, 1]') | sluice validate closed.json > /dev/null)")
            .err,
        has("3,000 × (other paths)  additional_properties") && has("errors of other kinds"));
    CHECK_THAT(run("echo '[1, 1]' | sluice validate closed.json").err, has("2 × [*]  maximum"));
}

TEST_CASE_METHOD(shell, "the README's example is what the program prints") {
    command_result const done =
        run("cd '" SLUICE_SOURCE_DIR
            "' && sluice validate datasets/order.schema.json datasets/orders-faulty.ndjson");
    CHECK(done.status == 1);
    CHECK_THAT(read_file(SLUICE_SOURCE_DIR "/README.md"), has(done.out + done.err));
}

TEST_CASE_METHOD(shell, "with --strict, any warning gives status 2") {
    write("loose.json", R"({"title": "t"})");
    write("d/a.ndjson", "{}\n");
    write("d/notes.txt", "");
    for (std::string const arguments :
         {"loose.json good", "s.json d", "--unique-by /absent s.json d/a.ndjson"}) {
        CAPTURE(arguments);
        CHECK_THAT(run("sluice validate " + arguments).err, has("warning"));
        CHECK(run("sluice validate --strict " + arguments).status == 2);
        CHECK(run("sluice validate --strict --quiet " + arguments).status == 2);
    }
    CHECK(run("sluice validate --strict --exclude '*.txt' s.json d").status == 0);
    CHECK(run("sluice validate --strict s.json bad").status == 1);
}

TEST_CASE_METHOD(shell, "formats that are not asserted are noted, on a terminal only") {
    write("f.json", R"({"type": "object", "properties": {"d": {"format": "date"}}})");
    auto const on_terminal = [&](std::string const& arguments) {
        return run("script -qec 'sluice validate --strict " + arguments + "' /dev/null");
    };
    CHECK(on_terminal("f.json good").status == 0);
    CHECK_THAT(on_terminal("f.json good").out, has("--assert-formats"));
    CHECK_THAT(on_terminal("--assert-formats f.json good").out, !has("--assert-formats"));
    CHECK_THAT(on_terminal("s.json good").out, !has("--assert-formats"));
    CHECK_THAT(run("sluice validate f.json good").err, !has("--assert-formats"));
}
