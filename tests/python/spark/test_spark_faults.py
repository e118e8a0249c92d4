"""Executors die, and files fail or change, in mid-job."""

import contextlib
import os
import random
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pyarrow.fs
import pytest
from cluster import RULES, by_command, clean_lines, errors_of, joined_parts, messy_lines, quietly
from pyspark import TaskContext, cloudpickle

cloudpickle.register_pickle_by_value(sys.modules[__name__])


def wait_for(is_met):
    deadline = time.monotonic() + 120
    while not is_met():
        assert time.monotonic() < deadline
        time.sleep(0.02)


class GatedDisk(pyarrow.fs.FileSystemHandler):
    """The local disk, as executors see it through a gate: each notes its id there when it opens a file, and the one
    that is `stop_at` to do so waits for the test."""

    def __init__(self, gate, stop_at):
        self.gate, self.stop_at = gate, stop_at

    def open_input_file(self, path):
        if TaskContext.get() is not None:
            with open(self.gate / "opened", "ab", buffering=0) as log:
                log.write(Path.cwd().name.encode().ljust(8))  # An executor works in a folder named by its id.
                turn = log.tell() // 8
            if turn == self.stop_at:
                (self.gate / "waiting").symlink_to(Path.cwd().name)
                wait_for((self.gate / "go").exists)
            if (self.gate / "broken").exists():
                raise OSError("the disk is gone")
        return pyarrow.OSFile(path)

    def get_file_info(self, paths):
        return pyarrow.fs.LocalFileSystem().get_file_info(paths)

    def get_type_name(self):
        return "gated"

    def normalize_path(self, path):
        return path


GatedDisk.__abstractmethods__ = frozenset()


@contextlib.contextmanager
def paused_job(spark, tmp_path, path, stop_at, **options):
    """Gives the id of the executor that waits, and the job's future result."""
    (gate := tmp_path / "gate").mkdir()
    disk = pyarrow.fs.PyFileSystem(GatedDisk(gate, stop_at))
    with ThreadPoolExecutor(1) as thread:
        job = thread.submit(quietly, spark, RULES, [path], shard_size=path.stat().st_size // 16 + 1, filesystem=disk, **options)
        try:
            wait_for(lambda: (gate / "waiting").is_symlink() or job.done())
            yield os.readlink(gate / "waiting"), job
        finally:
            (gate / "go").touch()


def kill_executor(spark, executor):
    scheduler = spark.sparkContext._jsc.sc()
    assert scheduler.killAndReplaceExecutor(executor)
    wait_for(lambda: not scheduler.getExecutorIds().contains(executor))


# Each of the 16 shards is opened once to be scanned, and under uniqueness once more to be routed.
@pytest.mark.parametrize(
    ("options", "stop_at", "usual_openings"),
    [({"ordered_by": ["/id"]}, 14, 16), ({"unique_by": ["/id"], "ordered_by": ["/ts"]}, 16 + 11, 32)],
    ids=["while it scans and routes", "after the keys are shuffled"],
)
def test_a_killed_executor_loses_and_doubles_nothing(spark, tmp_path, options, stop_at, usual_openings):
    (path := tmp_path / "a.ndjson").write_bytes(messy_lines(random.Random(4), 3000))
    out = tmp_path / "out"
    sides = {"valid_out": (out / "valid").as_uri(), "invalid_out": (out / "invalid").as_uri()}
    with paused_job(spark, tmp_path, path, stop_at, **sides, **options) as (executor, job):
        kill_executor(spark, executor)
    result = job.result()
    assert (tmp_path / "gate" / "opened").stat().st_size // 8 > usual_openings
    if "unique_by" in options:  # The errors that an executor takes with it after the job are computed again too.
        kill_executor(spark, (tmp_path / "gate" / "opened").read_text().split()[-1])
    found = errors_of(result), result.summary.to_dict(), [joined_parts(out / "valid"), joined_parts(out / "invalid")]
    assert found == by_command([path], routes=True, **options)
    assert sorted(os.listdir(out)) == ["invalid", "valid"]


def append_line(path):
    with path.open("ab") as file:
        file.write(b"{}\n")


def overwrite_first_line(path):
    with path.open("r+b") as file:
        file.write(b'{"ID"')
    os.utime(path, (0, 0))


def break_disk(path):
    (path.parent / "gate" / "broken").touch()


@pytest.mark.parametrize(
    ("harm", "words"),
    [(append_line, "changed"), (overwrite_first_line, "changed"), (Path.unlink, "No such file"), (break_disk, "disk is gone")],
)
def test_a_file_that_changes_or_fails_is_an_input_error(spark, tmp_path, harm, words):
    (path := tmp_path / "a.ndjson").write_bytes(clean_lines(1000))
    with paused_job(spark, tmp_path, path, 12, valid_out=(tmp_path / "out" / "good").as_uri()) as (_, job):
        harm(path)
    result = job.result()
    ((file, code, message),) = result.errors.select("file", "code", "message").collect()
    assert (file, code) == (str(path), "input")
    assert words in message
    assert (result.summary.valid, result.summary.unchecked, result.summary.errors) == (False, True, 1)
    assert os.listdir(tmp_path / "out") == []


def test_a_job_that_is_cancelled_leaves_no_output(spark, tmp_path):
    (path := tmp_path / "a.ndjson").write_bytes(clean_lines(1000))
    with paused_job(spark, tmp_path, path, 16, valid_out=(tmp_path / "out" / "good").as_uri()) as (_, job):
        spark.sparkContext.cancelAllJobs()
        assert "cancelled" in str(job.exception())
    assert not (tmp_path / "out" / "good").exists()


class UnderstatingDisk(GatedDisk):
    """Lists each file as shorter than it is."""

    def __init__(self):
        pass

    def open_input_file(self, path):
        return pyarrow.OSFile(path)

    def get_file_info(self, paths):
        return [pyarrow.fs.FileInfo(path, pyarrow.fs.FileType.File, size=10, mtime_ns=1) for path in paths]


def test_a_store_that_holds_more_than_it_lists_is_never_valid(spark, tmp_path):
    (path := tmp_path / "a.ndjson").write_bytes(b'{"id": 1}\n{}\n')
    result = quietly(spark, RULES, [path], filesystem=pyarrow.fs.PyFileSystem(UnderstatingDisk()))
    assert [error["code"] for error in errors_of(result)] == ["input"]


def test_errors_that_are_lost_and_cannot_be_found_again_are_not_left_out(spark, tmp_path):
    (path := tmp_path / "a.ndjson").write_bytes(b"{}\n" * 100)
    result = quietly(spark, RULES, [path], shard_size=100)
    path.rename(tmp_path / "moved")
    for executor in spark.sparkContext._jsc.sc().getExecutorIds().mkString(" ").split():
        kill_executor(spark, executor)
    with pytest.raises(Exception, match="the input has changed or moved"):
        result.errors.count()


def test_what_cannot_be_decoded_replaces_no_output(spark, tmp_path):
    spark.range(100).coalesce(1).write.json(str(tmp_path / "in"), compression="lz4")
    (old := tmp_path / "good" / "part-0.ndjson").parent.mkdir()
    old.write_text("old\n")
    result = quietly(spark, RULES, [tmp_path / "in"], valid_out=old.parent, overwrite=True)
    assert [(error["code"], "Hadoop" in error["message"]) for error in errors_of(result)] == [("input", True)]
    assert old.read_text() == "old\n"


@pytest.mark.parametrize("place", ["dbfs:/x", Path("s3://lake/x")])
def test_a_uri_is_never_taken_for_a_local_folder(spark, tmp_path, monkeypatch, place):
    monkeypatch.chdir(tmp_path)
    Path("a.json").write_text("{}")
    for arguments in {"paths": [place]}, {"paths": ["a.json"], "valid_out": place}:
        with pytest.raises(ValueError, match="no local path"):
            quietly(spark, RULES, **arguments)
    assert os.listdir() == ["a.json"]
