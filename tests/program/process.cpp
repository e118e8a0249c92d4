// The program as a process: its standard streams, signals and CPUs.

#include "../../apps/process/cpus.cpp"
#include "support/catch.hpp"
#include "support/files.hpp"

using namespace testing;

namespace {

struct parent_shell : scratch {
    parent_shell() {
        write("schemas/s.json", R"({"minimum": 1, "mnimum": 0})");
        write("data", "1\n0\n2\n");
    }

    /// `full` is a pipe that takes no more, and `idle` one that nobody writes to. `asleep` waits until the
    /// last job has set its handlers and blocks. With job control, bash leaves a job's SIGINT alone.
    command_result with_pipes(std::string const& script) const {
        return run(R"sh(set -m; rm -f full idle unopened; mkfifo full idle unopened; exec 8<>full 9<>idle
            dd if=/dev/zero of=full bs=4096 oflag=nonblock 2>/dev/null
            asleep() {
                until grep -Eq '^Name:.(sluice|qemu)' /proc/$!/status && grep -q '^SigCgt:.*[4-7c-f]...$' /proc/$!/status &&
                      grep -q '^State:.S' /proc/$!/status; do kill -0 $! || exit 9; sleep 0.02; done
            }
            trap 'kill -KILL $! 2>/dev/null' EXIT
            )sh" + script);
    }
};

struct mock_root : scratch {
    std::optional<std::uint64_t> quota(std::string_view groups, std::string_view mounts) const {
        write("proc/self/cgroup", groups);
        write("proc/self/mountinfo", "20 1 8:1 / / rw - ext4 /dev/sda1 rw\n" + std::string{mounts});
        return sluice::app::cpu_quota(path());
    }
    void set_v1(std::string const& folder, std::string_view microseconds) const {
        write(folder + "/cpu.cfs_quota_us", microseconds);
        write(folder + "/cpu.cfs_period_us", "100000\n");
    }
};

} // namespace

TEST_CASE_METHOD(parent_shell, "process: no file takes the place of a closed standard stream") {
    for (std::string const closed : {"2>&-", "<&- 2>&-", "--quiet >&-", "--quiet <&- >&- 2>&-"}) {
        CAPTURE(closed);
        CHECK(run("sluice validate --stats --valid-out good --invalid-out bad schemas/s.json data " + closed)
                  .status == 1);
        CHECK(read("good") == "1\n2\n");
        CHECK(read("bad") == "0\n");
    }
}

TEST_CASE_METHOD(parent_shell, "process: a closed standard stream that is needed is an error") {
    for (auto const& [arguments, cause] : std::initializer_list<std::pair<std::string, std::string>>{
             {"--input ndjson <&-", "standard input is closed"},
             {"data - <&-", "standard input is closed"},
             {"--input ndjson /dev/stdin <&-", "/dev/stdin: cannot read it"},
             {"0> other", "standard input is not open for reading"},
             {"data >&-", "standard output is closed"},
             {"data 1< /dev/null", "standard output is not open for writing"},
             {"--quiet --valid-out - data >&-", "standard output is closed"},
             {"--quiet --valid-out /dev/stdout data >&-", "cannot write to /dev/stdout"},
             {"--help >&-", "standard output is closed"},
             {"--help > /dev/full", "No space left"}}) {
        command_result const done = run("sluice validate schemas/s.json " + arguments);
        CAPTURE(arguments);
        CHECK(done.status == 2);
        CHECK_THAT(done.err, has(cause));
    }
    // Here the errors go to standard error.
    CHECK(run("sluice validate --valid-out - schemas/s.json data 2>&-").status == 2);
}

TEST_CASE_METHOD(parent_shell, "process: a signal ends a run that is blocked") {
    write("quiet.json", R"({"minimum": 1})");
    for (std::string const arguments :
         {"quiet.json data > full", "quiet.json data 2> full", "schemas/s.json data 2> full",
          "--valid-out full quiet.json data", "--invalid-out unopened quiet.json data", "quiet.json unopened",
          "unopened data"})
        for (auto const& [name, status] : {std::pair{"INT", 130}, {"TERM", 143}}) {
            CAPTURE(arguments, name);
            CHECK(with_pipes("sluice validate --threads 1 " + arguments + " & asleep; kill -" + name +
                             " $!; wait $!")
                      .status == status);
        }
}

TEST_CASE_METHOD(parent_shell, "process: the signal counts when it ends the reader too") {
    CHECK(with_pipes(R"(sluice validate --threads 1 schemas/s.json data > full 8<&- &
        asleep; kill $!; exec 8<&-; wait $!)")
              .status == 143);
}

TEST_CASE_METHOD(parent_shell, "process: ignored signals stay ignored") {
    command_result const done = with_pipes(R"(trap '' INT
        sluice validate schemas/s.json < idle 9<&- & asleep; kill -INT $!; echo 1 >&9; exec 9<&-; wait $!)");
    CHECK(done.status == 0);
    CHECK_THAT(done.err, has("valid: 2 B"));
    CHECK_THAT(with_pipes(R"sh(trap '' INT; sluice serve --schemas schemas --listen 127.0.0.1:0 > log & asleep
        until grep -q listening log; do sleep 0.02; done
        kill -INT $!; curl -sS --noproxy '*' "$(cut -d' ' -f3 log)/healthz"; kill $!; wait $!)sh")
                   .out,
               has("ok"));
}

TEST_CASE_METHOD(parent_shell, "process: the server stops whatever has become of its outputs") {
    for (std::string const outputs : {"> full", "<&- >&- 2>&-"})
        CHECK(with_pipes("sluice serve --schemas schemas --listen 127.0.0.1:0 " + outputs +
                         " & asleep; kill $!; wait $!")
                  .status == 0);
}

TEST_CASE_METHOD(mock_root, "process: CPU quotas of cgroup v2") {
    std::string const mount = "30 20 0:26 / /sys/fs/cgroup rw shared:4 master:1 - cgroup2 cgroup2 rw\n";
    write("sys/fs/cgroup/a/cpu.max", "250000 100000\n");
    write("sys/fs/cgroup/a/b:c/cpu.max", "max 100000\n");
    write("sys/fs/cgroup/a/b:c/d/cpu.max", "1000 100000\n");
    write("sys/fs/cgroup/a/wide/cpu.max", "800000 100000\n");
    CHECK(quota("0::/\n", mount) == std::nullopt);
    CHECK(quota("0::/a/b:c\n", mount) == 3U);
    CHECK(quota("0::/a/wide\n", mount) == 3U);
    CHECK(quota("1:name=systemd:/\n0::/a/b:c/d\n", mount) == 1U);

    // In a namespace, the container's own group is the top.
    write("sys/fs/cgroup/cpu.max", "200000 100000\n");
    CHECK(quota("0::/\n", mount) == 2U);
    CHECK(quota("0::/../elsewhere\n", mount) == std::nullopt);
    CHECK(quota("0::/\n", "30 20 0:26 /../.. /sys/fs/cgroup rw - cgroup2 cgroup2 rw\n") == 2U);
    std::filesystem::remove_all(path() / "proc");
    CHECK(sluice::app::cpu_quota(path()) == 2U);
}

TEST_CASE_METHOD(mock_root, "process: CPU quotas of cgroup v1") {
    std::string const groups = "5:cpuset:/other\n4:cpu,cpuacct:/docker/x\n0::/\n";
    auto const mounts = [](std::string const& top) {
        return "31 20 0:27 / /cpuset rw - cgroup cgroup rw,cpuset\n32 20 0:28 " + top +
               " /my\\040cpu rw - cgroup cgroup rw,cpu,cpuacct\n33 20 0:29 / /unified rw - cgroup2 none rw\n";
    };
    set_v1("cpuset", "100000\n");
    set_v1("my cpu/other", "100000\n");
    set_v1("my cpu/docker/x", "-1\n");
    CHECK(quota(groups, mounts("/")) == std::nullopt);
    set_v1("my cpu/docker", "400000\n");
    CHECK(quota(groups, mounts("/")) == 4U);
    set_v1("my cpu", "550000\n");
    CHECK(quota(groups, mounts("/docker/x")) == 6U);
    CHECK(quota(groups, mounts("/docker/xy")) == std::nullopt);
}
