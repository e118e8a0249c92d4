"""Whatever the shards, the errors and the summary are the command's."""

import gzip
import os
import random
import zipfile

import pytest
from cluster import RULES, SCHEMA, assert_same_answer, clean_lines, errors_of, messy_lines, quietly

import sluice
from sluice.spark import validate_files


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"unique_by": ["/id"], "ordered_by": ["/ts"]},
        {"unique": True, "unique_by": ["/id", "/n"], "max_items": 333, "input": "ndjson"},
        {"ordered_by": ["/n:desc", "/ts"], "min_items": 10_000, "max_errors": 77},
    ],
)
@pytest.mark.parametrize("routes", [False, True])
def test_random_cuts(spark, tmp_path, options, routes):
    chance = random.Random(repr((options, routes)))
    paths = [tmp_path / name for name in ("a.ndjson", "b.json", "c.jsonl")]
    for index, path in enumerate(paths):
        path.write_bytes(messy_lines(chance, 200, 200 * index))
    result = assert_same_answer(spark, paths, chance.randrange(20, 2500), out=tmp_path / "out" if routes else None, **options)
    assert result.summary.errors > 20


def test_a_folder_of_every_form(spark, tmp_path, monkeypatch):
    chance = random.Random(1)
    monkeypatch.chdir(tmp_path)
    (lake := tmp_path / "lake" / "day=1 %41").mkdir(parents=True)
    for number in range(40):  # More than the driver looks into by itself.
        (lake / f"{number}.ndjson").write_bytes(messy_lines(chance, 30, 25 * number))
    (lake / "packed.json.gz").write_bytes(gzip.compress(messy_lines(chance, 300)))
    (lake / "cut.json.gz").write_bytes(gzip.compress(clean_lines(3000))[:2000])
    (lake / "array.json").write_bytes(b"[" + b",\n".join(clean_lines(90).splitlines()) + b"]")
    (lake / os.fsdecode(b"\xff.json")).write_bytes(b"{}")
    for name in ("part-0.json", "empty.json", "notes.txt", "_SUCCESS"):
        (lake / name).touch()
    (lake / "link.json").symlink_to("array.json")
    with zipfile.ZipFile(lake / "both.zip", "w") as archive:
        archive.writestr("x.ndjson", clean_lines(50, 5000))
        archive.writestr("y.ndjson", clean_lines(50, 5040))
    result = assert_same_answer(spark, ["lake", "missing.json"], 600, each=True, unique_by=["/id"], ordered_by=["/ts"])
    assert result.summary.unchecked
    assert result.summary.warnings == quietly(spark, RULES, "lake/", each=True).summary.warnings != []


def test_the_schema_may_describe_all_records(spark, tmp_path):
    (path := tmp_path / "a.ndjson").write_bytes(messy_lines(random.Random(2), 300))
    schema = {"type": "array", "items": SCHEMA, "uniqueKeys": ["/id"], "ordering": [{"by": "/ts"}], "maxItems": 250}
    assert_same_answer(spark, [path], 900, schema, as_array=True)


def test_valid_input_is_read_by_all_executors_in_one_job(spark, tmp_path):
    (path := tmp_path / "a.ndjson").write_bytes(clean_lines(5000))
    context = spark.sparkContext
    context.setJobGroup("valid", "")
    result = validate_files(spark, RULES, path.as_uri(), shard_size="1K", ordered_by="/ts", min_items=5000, max_items=5000)
    context.setJobGroup("later", "")
    (job,) = context.statusTracker().getJobIdsForGroup("valid")
    assert context.statusTracker().getStageInfo(min(context.statusTracker().getJobInfo(job).stageIds)).numTasks == 4
    assert result
    assert (result.summary.valid, result.summary.records, result.summary.errors) == (True, 5000, 0)
    assert result.errors.columns == list(sluice.Error._fields)
    assert result.errors.count() == 0


def test_faults_that_lie_only_at_a_seam(spark, tmp_path):
    paths = [tmp_path / "a.ndjson", tmp_path / "b.ndjson"]
    paths[0].write_bytes(clean_lines(10, 5))
    paths[1].write_bytes(clean_lines(6))
    for options, indices in [({"ordered_by": "/ts"}, [9, 10]), ({"unique": True}, [0, 15]), ({"min_items": 17}, None)]:
        result = validate_files(spark, RULES, paths, shard_size=300, **options)
        assert not result
        assert [error.get("indices") for error in errors_of(result)] == [indices]


def test_a_key_that_repeats_a_million_times(spark, tmp_path):
    (path := tmp_path / "a.ndjson").write_bytes(b'{"id": 1}\n' * 1_000_001)
    result = validate_files(spark, RULES, [path], shard_size="1M", unique_by=["/id"])
    assert result.summary.invalid_records == 1_000_000
    path.unlink()
    assert result.errors.selectExpr("max(indices[0])", "sum(indices[1])").first() == (0, sum(range(1_000_001)))


def test_a_key_that_no_record_has_gets_a_warning(spark, tmp_path):
    (path := tmp_path / "a.ndjson").write_bytes(clean_lines(20))
    with pytest.warns(sluice.SluiceWarning, match='no record has a value at "/idd"'):
        validate_files(spark, RULES, [path], shard_size=100, unique_by=["/id", "/idd"])


@pytest.mark.parametrize(
    ("schema", "options", "kind", "words"),
    [
        ({"contains": {"const": 1}}, {"as_array": True}, ValueError, "as_array with contains cannot be sharded"),
        (True, {"fail_fast": True}, ValueError, "fail_fast cannot be sharded"),
        (True, {"threads": 4}, ValueError, "threads cannot be sharded"),
        (True, {"on_error": print}, ValueError, "on_error cannot be sharded"),
        (True, {"paths": "-"}, ValueError, "standard input cannot be sharded"),
        (True, {"paths": "/dev/null"}, ValueError, "/dev/null is not a regular file"),
        (True, {"paths": []}, ValueError, "paths is empty"),
        (True, {"shard_size": 0}, ValueError, "shard_size"),
        (True, {"shard_size": "big"}, ValueError, "shard_size"),
        (True, {"shard_size": 1.5}, TypeError, "shard_size"),
        (True, {"shardsize": 1}, TypeError, "did you mean 'shard_size'"),
        (True, {"unique_by": "id"}, ValueError, "unique_by"),
        (True, {"valid_out": 1}, TypeError, "valid_out"),
        (True, {"filesystem": "s3"}, TypeError, "filesystem"),
    ],
)
def test_refusals_name_their_cause(spark, schema, options, kind, words):
    with pytest.raises(kind, match=words):
        validate_files(spark, sluice.compile(schema), **{"paths": [__file__], **options})
