"""What runs on the executors: the engine's steps, with shuffles between them.

Each stage yields pieces for the partitions of the next, and one report for the driver. The shuffles' files are all that
is kept, so Spark computes again whatever an executor takes with it.
"""

from __future__ import annotations

import bisect
import contextlib
import dataclasses
import enum
import functools
import hashlib
import os
import pickle
import tempfile
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any, NamedTuple

from sluice import _native, _options
from sluice.spark._listing import File
from sluice.spark._outputs import Output
from sluice.spark._shards import Shard
from sluice.spark._storage import ShardReader, Stores

_MOST_SPOOLED_IN_MEMORY = 32 << 20


class Kind(enum.IntEnum):
    SHARD = enum.auto()  # Its files, and its summary.
    FINDINGS = enum.auto()
    KEYS = enum.auto()
    REPEATS = enum.auto()
    KEY_COUNT = enum.auto()
    ERRORS = enum.auto()
    REPORT = enum.auto()


class Piece(NamedTuple):
    kind: Kind
    shard: int
    turn: int
    """Its place among the pieces of its kind and shard. For repeats, their section."""
    body: bytes


Addressed = tuple[int, Piece]
"""With the partition to which it goes."""

Parts = tuple[list[str], list[str]]
"""The files with one shard's valid records, and with its invalid ones."""


class Scanned(NamedTuple):
    summary: bytes
    parts: Parts


class ErrorReport(NamedTuple):
    """What one task's errors were when the summary counted them."""

    total: int
    digest: bytes


class Settled(NamedTuple):
    """One task's report."""

    totals: bytes
    errors: ErrorReport
    keys_seen: int
    failed_files: list[bytes]
    parts: dict[int, Parts]
    """Of the shards that were read again."""


@dataclasses.dataclass(frozen=True)
class Job:
    """Its hash key tells it from any other."""

    hash_key: bytes
    bundle: bytes = dataclasses.field(compare=False)
    options: Mapping[str, Any] = dataclasses.field(compare=False)
    stores: Stores = dataclasses.field(compare=False)
    outputs: tuple[Output | None, Output | None] = dataclasses.field(compare=False)
    buckets: int = 1

    def temp_dir(self) -> str | None:
        chosen = self.options.get("temp_dir") or os.environ.get("SPARK_LOCAL_DIRS", "").partition(",")[0]
        return os.fsdecode(chosen) if os.path.isdir(chosen) else None


@dataclasses.dataclass(frozen=True)
class Plan:
    job: Job
    summaries: list[bytes] = dataclasses.field(compare=False)
    first_shards: list[int] = dataclasses.field(compare=False)
    """Of each task."""


@functools.lru_cache(maxsize=2)  # A worker takes many tasks of a job, and a big schema is slow to compile.
def engine_of(job: Job) -> _native.ShardJob:
    settings = _options.to_settings({**job.options, "temp_dir": job.options.get("temp_dir") or job.temp_dir()})
    return _native.ShardJob(job.bundle, settings, job.hash_key, any(job.outputs), job.buckets)


@functools.lru_cache(maxsize=1)
def places_of(plan: Plan) -> _native.ShardPlan:
    return _native.ShardPlan(engine_of(plan.job), plan.summaries)


class Spool:
    """Holds pieces, on disk if they are many, and gives them back in order."""

    def __init__(self, job: Job) -> None:
        self._file = tempfile.SpooledTemporaryFile(_MOST_SPOOLED_IN_MEMORY, dir=job.temp_dir())  # noqa: SIM115
        self._places: defaultdict[tuple[Kind, int], defaultdict[int, list[tuple[int, int]]]]
        self._places = defaultdict(lambda: defaultdict(list))

    def add(self, piece: Piece) -> None:
        self._places[piece.kind, piece.shard][piece.turn].append((self._file.seek(0, os.SEEK_END), len(piece.body)))
        self._file.write(piece.body)

    def shards(self, kind: Kind) -> list[int]:
        return sorted(shard for own, shard in self._places if own == kind)

    def at_turn(self, kind: Kind, shard: int, turn: int) -> list[bytes]:
        return [self._read(*place) for place in self._places[kind, shard][turn]]

    def bodies(self, kind: Kind, shards: Iterable[int] | None = None) -> Iterator[bytes]:
        for shard in self.shards(kind) if shards is None else shards:
            for turn in sorted(self._places[kind, shard]):
                yield from self.at_turn(kind, shard, turn)

    def close(self) -> None:
        self._file.close()

    def _read(self, start: int, size: int) -> bytes:
        self._file.seek(start)
        return self._file.read(size)


class _Outbox:
    """Holds what the engine gives during a call, until the task can yield it."""

    def __init__(self, job: Job) -> None:
        self._spool = Spool(job)
        self._heads: list[tuple[int, Kind, int, int]] = []

    def add(self, partition: int, kind: Kind, shard: int, body: bytes, turn: int | None = None) -> None:
        self._spool.add(Piece(kind, 0, len(self._heads), body))
        self._heads.append((partition, kind, shard, len(self._heads) if turn is None else turn))

    def drain(self) -> Iterator[Addressed]:
        with contextlib.closing(self._spool):
            for number, (partition, kind, shard, turn) in enumerate(self._heads):
                yield partition, Piece(kind, shard, turn, self._spool.at_turn(kind, 0, number)[0])


class _ShardFiles:
    """A shard's input and its two outputs, which are opened only if the engine uses them."""

    def __init__(self, job: Job, shard: Shard) -> None:
        self.read = shard.reader(job.stores)
        valid, invalid = (output.writer() if output else None for output in job.outputs)
        self.routes = valid, invalid

    def parts(self) -> Parts:
        valid, invalid = (writer.parts if writer else [] for writer in self.routes)
        return valid, invalid

    def close(self) -> None:
        for opened in (self.read, *self.routes):
            if opened is not None:
                opened.close()


def _giver(bodies: Iterator[bytes]) -> Callable[[], bytes | None]:
    return functools.partial(next, bodies, None)


def probe(job: Job, file: File) -> int | None:
    """Where the file's lines start, if it may be cut."""
    with contextlib.closing(ShardReader(job.stores, [(file.place, file.size)], wanted_end=0)) as read:
        return engine_of(job).start_of_lines(file.for_engine(), read)


def scan(job: Job, reports: int, task: int, items: Iterable[list[Shard]]) -> Iterator[Addressed]:
    """Findings stay in their task's partition, and keys go to their buckets."""
    scanned = []
    for shards in items:
        for shard in shards:
            outbox = _Outbox(job)
            scanned.append(_scan_shard(job, task, shard, outbox))
            yield from outbox.drain()
    yield reports, Piece(Kind.REPORT, task, 0, pickle.dumps(scanned))


def _scan_shard(job: Job, task: int, shard: Shard, outbox: _Outbox) -> Scanned:
    with contextlib.closing(_ShardFiles(job, shard)) as files:
        summary = engine_of(job).scan(
            shard.number,
            shard.for_engine(),
            files.read,
            functools.partial(outbox.add, task, Kind.FINDINGS, shard.number),
            lambda bucket, keys: outbox.add(bucket, Kind.KEYS, shard.number, keys),
            files.routes,
        )
    outbox.add(task, Kind.SHARD, shard.number, pickle.dumps((shard, summary)))
    return Scanned(summary, files.parts())


def find_repeats(plan: Plan, reports: int, bucket: int, items: Iterable[Addressed]) -> Iterator[Addressed]:
    """Repeats go back to their shards' tasks, and findings pass through."""
    outbox = _Outbox(plan.job)

    def send_back(shard: int, section: int, repeats: bytes) -> None:
        outbox.add(bisect.bisect(plan.first_shards, shard) - 1, Kind.REPEATS, shard, repeats, section)

    with contextlib.closing(Spool(plan.job)) as keys:
        for partition, piece in items:
            if piece.kind == Kind.KEYS:
                keys.add(piece)
            elif piece.kind != Kind.REPORT:
                yield partition, piece
        count = engine_of(plan.job).find_repeats(places_of(plan), _giver(keys.bodies(Kind.KEYS)), send_back)
    outbox.add(0, Kind.KEY_COUNT, bucket, b"%d" % count)
    yield from outbox.drain()


def settle(plan: Plan, reports: int, task: int, items: Iterable[Addressed]) -> Iterator[Addressed]:
    """Errors stay in their task's partition, as lines of JSON."""
    engine, places = engine_of(plan.job), places_of(plan)
    totals = _native.ShardTotals(engine)
    failed_files: list[bytes] = []
    parts = {}
    digest = hashlib.sha256()
    with contextlib.closing(Spool(plan.job)) as spool:
        for _, piece in items:
            spool.add(piece)
        for shard, summary in map(pickle.loads, spool.bodies(Kind.SHARD)):
            outbox = _Outbox(plan.job)
            with contextlib.closing(_ShardFiles(plan.job, shard)) as files:
                failed_files += engine.settle(
                    places,
                    shard.number,
                    shard.for_engine(),
                    summary,
                    _giver(spool.bodies(Kind.FINDINGS, [shard.number])),
                    functools.partial(spool.at_turn, Kind.REPEATS, shard.number),
                    files.read,
                    files.routes,
                    functools.partial(outbox.add, task, Kind.ERRORS, shard.number),
                    totals,
                )
            if places.must_be_read_again(shard.number):
                parts[shard.number] = files.parts()
            for partition, errors in outbox.drain():
                digest.update(errors.body)
                yield partition, errors
        keys_seen = sum(map(int, spool.bodies(Kind.KEY_COUNT)))
    report = Settled(totals.to_bytes(), ErrorReport(totals.errors(), digest.digest()), keys_seen, failed_files, parts)
    yield reports, Piece(Kind.REPORT, task, 0, pickle.dumps(report))


def error_lines(job: Job, quotas: list[tuple[int | None, bytes]], task: int, items: Iterable[Addressed]) -> Iterator[bytes]:
    """The task's errors in order, as far as its quota goes. Each quota comes with the digest that the errors must have."""
    if task >= len(quotas) or quotas[task][0] == 0:
        return
    left, reported_digest = quotas[task]
    with contextlib.closing(Spool(job)) as spool:
        for _, piece in items:
            spool.add(piece)
        digest = hashlib.sha256()
        for lines in spool.bodies(Kind.ERRORS):
            digest.update(lines)
        if digest.digest() != reported_digest:
            raise OSError(
                "some errors were lost with an executor, and cannot be found again because the input has changed or moved; "
                "run the job again, and write its errors out at once"
            )
        for lines in spool.bodies(Kind.ERRORS):
            if left == 0:
                break
            if left is not None:
                kept = lines.splitlines(keepends=True)[:left]
                lines, left = b"".join(kept), left - len(kept)
            yield lines
