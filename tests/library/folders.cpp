#include <unistd.h>

#include "input/file_names.hpp"
#include "input/folder.hpp"
#include "support/catch.hpp"
#include "support/files.hpp"

using namespace testing;

namespace {

/// A line for each file and warning, after a script has filled the folder `d`.
std::string listing(std::string const& script, std::vector<std::string> paths = {"d"}) {
    scratch const folder;
    REQUIRE(folder.run("set -e; mkdir d; cd d; " + script).status == 0);
    std::string const root = folder.path().string() + '/';
    for (std::string& path : paths)
        path.insert(0, root);
    sluice::detail::file_list const list = sluice::detail::list_files(paths);
    folder.run("chmod -R u+rwx d");
    std::string text;
    for (sluice::detail::input_file const& file : list.files)
        text += file.path + (file.size ? ' ' + std::to_string(*file.size) : "") +
                (file.failure.empty() ? "" : ": " + file.failure) + '\n';
    for (std::string const& warning : list.warnings)
        text += warning + '\n';
    for (std::size_t at = text.find(root); at != std::string::npos; at = text.find(root))
        text.erase(at, root.size());
    return text;
}

} // namespace

TEST_CASE("folders: data files at any depth, in name order") {
    CHECK(
        listing("mkdir -p b/c _tmp .git; echo 1 > z.JSON; touch b/c/x.ndjson.gz b/a.geojson a.tar.gz c.jsonl "
                "_SUCCESS .a.json.crc _tmp/a.json .git/a.json $'\\xFF\\n.json'") ==
        "d/a.tar.gz 0\nd/b/a.geojson 0\nd/b/c/x.ndjson.gz 0\nd/c.jsonl 0\nd/z.JSON 2\nd/\xFF\n.json 0\n");
    CHECK(listing("mkdir _x; touch _x/a.json", {"d/_x/"}) == "d/_x/a.json 0\n");
}

TEST_CASE("folders: Spark's partitions and parts are data") {
    CHECK(listing("mkdir _dt=1; touch _dt=1/a.json part-00000 part_1.gz") ==
          "d/_dt=1/a.json 0\nd/part-00000 0\nd/part_1.gz 0\n");
    CHECK_THAT(listing("touch a.json part-one part-0.csv"), has("passed over 2 files"));
}

TEST_CASE("folders: other files get one warning") {
    CHECK(listing("touch a.json {b..f}.txt") ==
          "d/a.json 0\npassed over 5 files that are not named as data: \"d/b.txt\", \"d/c.txt\", \"d/d.txt\" "
          "and 2 more; --include GLOB adds to the files that are read\n");
    CHECK_THAT(listing("touch a.json _User.json"), has("passed over 1 file") && has("_User.json"));
    CHECK(listing("mkdir _delta_log _temporary; touch a.json ._a.json {_delta_log,_temporary}/b.json") ==
          "d/a.json 0\n");
    CHECK(listing("touch _SUCCESS") == "d: no JSON in this folder\n");
    CHECK_THAT(listing("touch notes.txt"), has("d: no JSON") && has("notes.txt"));
}

TEST_CASE("folders: each file once, whatever links there are") {
    CHECK(listing("mkdir s ../o; touch a.json s/b.json ../o/c.json; ln a.json h.json; ln -s a.json l.json; "
                  "ln -s .. s/up; ln -s s t; ln -s ../o u") == "d/a.json 0\nd/s/b.json 0\nd/u/c.json 0\n");
}

TEST_CASE("folders: what cannot be read is a failure") {
    CHECK_THAT(listing("ln -s gone a.json; ln -s b.json b.json; mkfifo c.json; ln -s gone e.txt"),
               has("d/a.json: cannot read it: No such file") && has("d/b.json: cannot read it: Too many") &&
                   has("d/c.json: not a regular file") && has("passed over 1 file"));
    // Even root cannot open a path that is too long.
    CHECK_THAT(listing("touch a.json; n=$(printf %0200d 0); for i in {1..21}; do mkdir $n; cd $n; done"),
               has("too long"));
    if (geteuid() != 0)
        CHECK(listing("touch a.json; mkdir -m 0 s") ==
              "d/a.json 0\nd/s: cannot read it: Permission denied\n");
}

TEST_CASE("folders: named files are kept as given") {
    CHECK(listing("echo > _a.txt; mkfifo p", {"d/_a.txt", "d/p", "d/./_a.txt", "d/gone"}) ==
          "d/_a.txt 1\nd/p\nd/./_a.txt 1\nd/gone: cannot read it: No such file or directory\n");
    std::vector<std::string> const standard_input{"-"};
    CHECK(sluice::detail::list_files(standard_input).files.at(0).path == "-");
}

TEST_CASE("folders: names that hint at lines") {
    for (char const* name : {"a.ndjson", "A.JSONL", "a.jsonl.BZ2", "a.zip!/b.ndjson.lz4"})
        CHECK(sluice::detail::is_named_for_lines(name));
    for (char const* name : {"", "jsonl", "a.json.gz", "a.jsonl/b", "a.jsonl.txt"})
        CHECK_FALSE(sluice::detail::is_named_for_lines(name));
}
