// --valid-out and --invalid-out never lose what was there, and never leave a part that looks whole.

#include "support/catch.hpp"
#include "support/files.hpp"

using namespace testing;

namespace {

struct old_output : scratch {
    old_output() {
        write("s.json", R"({"minimum": 1})");
        write("data.ndjson", "1\n0\n2\n");
        write("good", "old\n");
    }

    /// Starts a run that routes one record and then blocks on printing its errors, and sends it the signal.
    [[nodiscard]] command_result signalled(std::string const& signal) const {
        return run(R"sh(set -m; (echo 1; yes 0 | head -200000) > many.ndjson; mkfifo errors; exec 8<>errors
            sluice validate --valid-out good s.json many.ndjson > errors &
            exec 9<errors; read -r <&8; kill -)sh" +
                   signal +
                   " $!; pid=$!; cat <&9 > /dev/null 8>&- & exec 8>&-; wait $pid; ls -A -I .err -I .out "
                   "-I .script");
    }
};

} // namespace

TEST_CASE_METHOD(old_output, "outputs: an input that is not there, or cannot be read, leaves the old file") {
    write("table", "PAR1\x15\x04");
    for (std::string const inputs : {"absent.ndjson", "data.ndjson absent.ndjson", "absent/", "table"}) {
        CAPTURE(inputs);
        CHECK(run("sluice validate --valid-out good --invalid-out bad s.json " + inputs).status == 2);
        CHECK(read("good") == "old\n");
        CHECK(run("ls -A -I .err -I .out -I .script").out == "data.ndjson\ngood\ns.json\ntable\n");
    }
}

TEST_CASE_METHOD(old_output, "outputs: a kill leaves the old file, and Ctrl-C publishes what was routed") {
    CHECK_THAT(signalled("KILL").out, has("good\n"));
    CHECK(read("good") == "old\n");
    CHECK(run("rm errors").status == 0);
    CHECK(signalled("INT").out == "data.ndjson\nerrors\ngood\nmany.ndjson\ns.json\n");
    CHECK(read("good") == "1\n");
}

TEST_CASE_METHOD(old_output, "outputs: a failed write leaves both old files") {
    write("bad", "old\n");
    command_result const done = run("(echo 0; seq 99999) > many.ndjson; ulimit -f 64; "
                                    "sluice validate --valid-out good --invalid-out bad s.json many.ndjson");
    CHECK(done.status == 2);
    CHECK_THAT(done.err, has("good") && has("too large"));
    CHECK(read("good") + read("bad") == "old\nold\n");
    command_result const full =
        run("sluice validate --valid-out good --invalid-out /dev/full s.json data.ndjson");
    CHECK(full.status == 2);
    CHECK_THAT(full.out, has("[minimum]"));
    CHECK(read("good") == "old\n");
}

TEST_CASE_METHOD(old_output, "outputs: links and permissions are kept") {
    CHECK(run("chmod 640 good; ln -s good link; sluice validate --quiet --valid-out link s.json data.ndjson; "
              "stat -c %a good; readlink link; cat good")
              .out == "640\ngood\n1\n2\n");
    CHECK(run("ln good twin; sluice validate --quiet --invalid-out good s.json data.ndjson; cat good twin")
              .out == "0\n0\n");
    CHECK(run("ln -s new ahead; umask 077; sluice validate --quiet --invalid-out ahead s.json data.ndjson; "
              "stat -c %a new; cat new")
              .out == "600\n0\n");
}

TEST_CASE_METHOD(old_output, "outputs: from a pipe, records appear as they come") {
    CHECK(run("(echo 7; until grep -qx 7 good; do sleep 0.02; done; echo 8) | "
              "sluice validate --input ndjson --valid-out good s.json")
              .status == 0);
    CHECK(read("good") == "7\n8\n");
    CHECK(run("(echo 7; while [ -s good ]; do sleep 0.02; done) | "
              "sluice validate --input ndjson --invalid-out good s.json")
              .status == 0);
}

TEST_CASE_METHOD(old_output, "outputs: a pipe that brings no record leaves the old file") {
    for (std::string const source : {"cat absent", "printf 'PAR1\\x15\\x04'"}) {
        command_result const done = run(source + " | sluice validate --valid-out good s.json");
        CHECK(done.status != 0);
        CHECK_THAT(done.err, has("nothing was written to good"));
        CHECK(read("good") == "old\n");
    }
}

TEST_CASE_METHOD(old_output, "outputs: one that the pipe has yet to deliver is refused, and kept") {
    CHECK(run("seq 3000000 > many; cp many good").status == 0);
    for (std::string const source :
         {"cat good |", "cat < good | cat |", "cat many good |", "exec < <(cat good);"}) {
        for (std::string const side : {"--valid-out", "--invalid-out"}) {
            CAPTURE(source, side);
            command_result const done =
                run(source + " sluice validate --input ndjson s.json " + side + " good");
            CHECK(done.status == 2);
            CHECK_THAT(done.err, has("the output good is also an input"));
            CHECK(run("cmp many good").status == 0);
        }
    }
    CHECK(run("tar cf all.tar good; tar xOf all.tar good | sluice validate --valid-out good s.json").status ==
          0);
    // The shell is partway through the file, but does not feed the pipe.
    CHECK(
        run("exec 3< good; read -r <&3; { echo 7 | sluice validate --valid-out good s.json; } 3<&-").status ==
        0);
    CHECK(read("good") == "7\n");
    CHECK(run("echo 0 | sluice validate --valid-out good s.json").status == 1);
    CHECK(read("good").empty());
}

TEST_CASE_METHOD(old_output, "outputs: a name that ends in .gz or .zst is compressed so") {
    for (std::string const input : {"many.ndjson", "< <(cat many.ndjson)"}) {
        CAPTURE(input);
        CHECK(run("set -e; seq 300000 > many.ndjson; sluice validate --valid-out a.gz --invalid-out b.zst "
                  "s.json " +
                  input + "; gzip -dc a.gz | cmp - many.ndjson; zstd -dc b.zst | cmp - /dev/null; " +
                  "sluice validate --valid-out c.zst --invalid-out d.gz s.json " + input +
                  "; zstd -dc c.zst | cmp - many.ndjson; gzip -t d.gz")
                  .status == 0);
    }
}

TEST_CASE_METHOD(old_output, "outputs: a descriptor that others write to keeps their text") {
    CHECK(run("sluice validate --quiet --valid-out /dev/fd/3 s.json data.ndjson 3>> good").status == 1);
    CHECK(read("good") == "old\n1\n2\n");
    CHECK(run("ln -s /dev/fd/3 link; sluice validate --valid-out link s.json data.ndjson 3>> good").status ==
          1);
    CHECK(read("good") == "old\n1\n2\n1\n2\n");
    CHECK_THAT(run("sluice validate --invalid-out /dev/stderr s.json data.ndjson").err,
               has("0\ninvalid: 3 records"));
}
