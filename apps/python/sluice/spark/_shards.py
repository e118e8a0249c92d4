"""Cuts files into shards, and deals the shards to Spark's tasks."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from sluice.spark._listing import File
from sluice.spark._storage import ShardReader, Stores, is_local

_MOST_FILES_IN_SHARD = 1000
# Work is counted in bytes of plain text on a local disk.
_MOST_WORK_IN_TASK = 1 << 30
_LOCAL_OPENING_WORK = 64 << 10
_REMOTE_OPENING_WORK = 4 << 20
_UNPACKING_FACTOR = 10
_TASKS_FOR_EACH_CORE = 2


class Shard(NamedTuple):
    """Whole files, or the lines that start in a range of one."""

    number: int
    files: list[File]
    range: tuple[int, int, int] | None = None
    """Where the file's text starts, and where the range begins and ends."""

    def for_engine(self) -> tuple[list[tuple[bytes, int | None, bytes, bool]], tuple[int, int, int] | None]:
        return [file.for_engine() for file in self.files], self.range

    def reader(self, stores: Stores) -> ShardReader:
        return ShardReader(stores, [(file.place, file.size) for file in self.files], self.range[2] if self.range else None)

    def work(self) -> int:
        if self.range:
            return self.range[2] - self.range[1]
        return sum(map(file_work, self.files))


def file_work(file: File) -> int:
    is_plain = file.place.path.lower().endswith(("json", "jsonl"))
    return file.size * (1 if is_plain else _UNPACKING_FACTOR) + (
        _LOCAL_OPENING_WORK if is_local(file.place) else _REMOTE_OPENING_WORK
    )


def cut(files: Sequence[File], shard_size: int, text_starts: Mapping[File, int | None]) -> list[Shard]:
    """`text_starts` has where the lines start, in each file that may be cut."""
    shards: list[Shard] = []
    room = -1  # For more files in the last shard.
    for file in files:
        if (start := text_starts.get(file)) is not None:
            for begin in range(start, file.size, shard_size):
                shards.append(Shard(len(shards), [file], (start, begin, min(begin + shard_size, file.size))))
            room = -1
            continue
        if file.size > room or len(shards[-1].files) == _MOST_FILES_IN_SHARD:
            shards.append(Shard(len(shards), []))
            room = shard_size
        shards[-1].files.append(file)
        room -= file.size
    return shards


def share_count(work: int, cores: int) -> int:
    """Into how many parts to divide work. A task has a cost of its own, so there are no more than keep all cores busy."""
    return cores * max(_TASKS_FOR_EACH_CORE, math.ceil(work / _MOST_WORK_IN_TASK / cores))


def deal(shards: Sequence[Shard], cores: int) -> Iterator[list[Shard]]:
    """Runs of shards with about the same work."""
    works = [shard.work() for shard in shards]
    share = sum(works) / share_count(sum(works), cores)
    task: list[Shard] = []
    done = turn = 0
    for shard, work in zip(shards, works, strict=True):
        own_turn = int((done + work / 2) // share)
        if task and own_turn != turn:
            yield task
            task = []
        task.append(shard)
        done, turn = done + work, own_turn
    yield task
