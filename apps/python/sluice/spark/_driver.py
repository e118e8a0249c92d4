"""`validate_files`: it lists, cuts and merges, and leaves all scheduling to Spark."""

from __future__ import annotations

import contextlib
import dataclasses
import functools
import os
import pickle
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import TYPE_CHECKING, Any

import pyarrow.fs

from sluice import _native, _options
from sluice._inputs import paths_of
from sluice._options import CheckOptions, Path
from sluice._results import warn
from sluice._schema import Schema
from sluice.spark import _shards, _tasks
from sluice.spark._listing import File, Listing
from sluice.spark._outputs import Output
from sluice.spark._results import Result, Summary
from sluice.spark._storage import Stores
from sluice.spark._tasks import Addressed, ErrorReport, Job, Parts, Plan, Scanned, Settled

if TYPE_CHECKING:
    from pyspark import RDD, SparkContext
    from pyspark.sql import SparkSession
    from typing_extensions import Unpack

_MOST_PROBES_ON_DRIVER = 32
_NOT_SHARDED = {
    "fail_fast": "shards run at once, so no error comes first; max_errors bounds the errors that are kept",
    "threads": "each task runs on one, and Spark's settings say how many tasks run at once",
    "on_error": "read the result's errors",
    "progress": "Spark shows the progress of its tasks",
}


def validate_files(
    spark: SparkSession,
    rules: Schema,
    paths: Path | Iterable[Path],
    *,
    shard_size: int | str = "128M",
    valid_out: Path | None = None,
    invalid_out: Path | None = None,
    overwrite: bool = False,
    filesystem: pyarrow.fs.FileSystem | None = None,
    **options: Unpack[CheckOptions],
) -> Result:
    """Checks files, folders and archives as one run, on the cluster. It returns when the summary and the outputs are there.

    A path is local or a URI such as `s3://bucket/events/`, unless `filesystem` is given. `valid_out` and `invalid_out`
    are folders of NDJSON parts. The other options are those of `Schema.validate_files`.
    """
    if not isinstance(rules, Schema):
        raise _options.wrong_type("rules", "a Schema from sluice.compile or sluice.compile_file", rules)
    if not isinstance(overwrite, bool):
        raise _options.wrong_type("overwrite", "True or False", overwrite)
    stores = Stores(filesystem)
    sides = (_output(stores, "valid_out", valid_out, overwrite), _output(stores, "invalid_out", invalid_out, overwrite))
    outputs = [output for output in sides if output]
    job = _checked_job(rules, options, stores, sides)
    size = _to_shard_size(shard_size)
    listing = Listing(stores, map(stores.locate, paths_of(paths)), _options.to_settings(job.options))
    for output in outputs:
        output.refuse_overlap(outputs, (file.place for file in listing.files))

    with contextlib.ExitStack() as staging:
        for output in outputs:
            staging.enter_context(output.staged())
        run = _Run(spark.sparkContext, job, listing, size)
        totals = run.totals.result()
        if outputs and run.totals.has_lost_input():
            totals["warnings"].append("some input could not be read, so no output was written")
        else:
            _publish(sides, run.parts)
    warn(totals["warnings"])
    return Result(Summary.of(totals), spark, functools.partial(run.error_lines, options.get("max_errors")))


def _output(stores: Stores, option: str, path: Path | None, overwrite: bool) -> Output | None:
    if not isinstance(path, str | bytes | os.PathLike | None):
        raise _options.wrong_type(option, "the path of a folder", path)
    return None if path is None else Output(stores, option, stores.locate(path), overwrite)


def _checked_job(rules: Schema, given: Mapping[str, Any], stores: Stores, sides: tuple[Output | None, Output | None]) -> Job:
    options = {name: value for name, value in given.items() if name not in _NOT_SHARDED}
    for name, advice in _NOT_SHARDED.items():
        if given.get(name) is not None and (name, given[name]) not in (("threads", 1), ("fail_fast", False)):
            raise ValueError(f"{name} cannot be sharded: {advice}")
    _options.require_known(options, _options.CHECK_NAMES | {"shard_size", "overwrite", "filesystem", "valid_out", "invalid_out"})
    _options.to_settings(options)
    if options.get("temp_dir") is not None:
        options["temp_dir"] = os.path.abspath(options["temp_dir"])
    job = Job(_native.new_hash_key(), rules._native.bundle(), options, stores, sides)
    try:
        _tasks.engine_of(job)
    except ValueError as failure:
        raise _options.blame(options, failure) from None
    return job


def _to_shard_size(given: object) -> int:
    if isinstance(given, bool) or not (isinstance(given, str) or hasattr(given, "__index__")):
        raise _options.wrong_type("shard_size", "an int or a str", given)
    try:
        size = _native.parse_size(str(given))
    except ValueError as failure:
        raise ValueError(f"shard_size={given!r}: {failure}") from None
    if size == 0:
        raise ValueError(f"shard_size={given!r}: must be at least 1")
    return size


def _publish(sides: tuple[Output | None, Output | None], parts: list[Parts]) -> None:
    with contextlib.ExitStack() as both:
        for side, output in enumerate(sides):
            if output:
                both.enter_context(output.published([path for of_shard in parts for path in of_shard[side]]))


def _same_number(partition: int) -> int:
    return partition


class _Run:
    """The stages of one job, which have all run once it is made."""

    def __init__(self, context: SparkContext, job: Job, listing: Listing, shard_size: int) -> None:
        self._context = context
        cores = context.defaultParallelism
        shards = _shards.cut(
            listing.files, shard_size, self._probe(job, [file for file in listing.files if file.size > shard_size])
        )
        tasks = list(_shards.deal(shards, cores))
        if _tasks.engine_of(job).has_keys():  # One packed file is one task, but its keys are not.
            job = dataclasses.replace(job, buckets=_shards.share_count(sum(shard.work() for shard in shards), cores))
        self._job = job
        self._errors: RDD[Addressed] | None = None
        self._reported: list[ErrorReport] = []
        self.totals = _native.ShardTotals(_tasks.engine_of(job))
        self.totals.begin_job(listing.warnings)

        pieces = self._stage(context.parallelize(tasks, len(tasks)), _tasks.scan, job, max(len(tasks), job.buckets))
        scanned: list[Scanned] = [shard for report in self._reports(pieces) for shard in report]
        self.parts = [shard.parts for shard in scanned]
        plan = Plan(job, [shard.summary for shard in scanned], [task[0].number for task in tasks])
        places = _tasks.places_of(plan)
        settled: list[Settled] = []
        if places.is_clean():
            places.add_counts_to(self.totals)
        else:
            settled = self._settle(plan, pieces)

        failed = {name for report in settled for name in report.failed_files}
        changed = [name for place in listing.changed_files() if (name := os.fsencode(place.name)) not in failed]
        self._last_errors = list(map(self.totals.add_changed_file, changed))
        if sum(report.keys_seen for report in settled) != places.keys_sent() and not self.totals.has_lost_input():
            raise OSError("a lost task could not read its input again, so some keys were not compared; run the job again")

    def error_lines(self, most: int | None) -> RDD[bytes]:
        """The first `most` errors, as blocks of JSON lines in the command's order."""
        quotas: list[tuple[int | None, bytes]] = []
        for errors in self._reported:
            quotas.append((most, errors.digest))
            most = most and max(most - errors.total, 0)
        last = self._context.parallelize(self._last_errors[:most], 1)
        if self._errors is None:
            return last
        lines = self._errors.mapPartitionsWithIndex(functools.partial(_tasks.error_lines, self._job, quotas))
        return lines.union(last) if self._last_errors else lines

    def _probe(self, job: Job, files: list[File]) -> dict[File, int | None]:
        probe = functools.partial(_tasks.probe, job)
        if len(files) <= _MOST_PROBES_ON_DRIVER:
            return {file: probe(file) for file in files}
        return dict(zip(files, self._context.parallelize(files).map(probe).collect(), strict=True))

    def _settle(self, plan: Plan, pieces: RDD[Addressed]) -> list[Settled]:
        task_count = len(plan.first_shards)
        if _tasks.engine_of(plan.job).has_keys():
            pieces = self._stage(pieces, _tasks.find_repeats, plan, task_count)
        self._errors = self._stage(pieces, _tasks.settle, plan, task_count)
        settled: list[Settled] = self._reports(self._errors)
        for report in settled:
            self.totals.add(report.totals)
            self._reported.append(report.errors)
            for shard, parts in report.parts.items():
                self.parts[shard] = parts
        return settled

    @staticmethod
    def _stage(source: RDD[Any], step: Callable[..., Iterator[Addressed]], shared: Job | Plan, partitions: int) -> RDD[Addressed]:
        """Runs the step on each partition, and shuffles what it yields. Reports go to one more partition, the last."""
        return source.mapPartitionsWithIndex(functools.partial(step, shared, partitions)).partitionBy(
            partitions + 1, _same_number
        )

    def _reports(self, pieces: RDD[Addressed]) -> list[Any]:
        found = self._context.runJob(pieces, iter, [pieces.getNumPartitions() - 1])
        return [pickle.loads(piece.body) for _, piece in sorted(found)]
