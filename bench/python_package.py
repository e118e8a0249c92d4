"""The Python package beside the command, and beside other validators for Python."""
import importlib.metadata
import itertools
import json
import statistics
import subprocess
import threading
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

import fastjsonschema
import jsonschema
import jsonschema_rs
import orjson
import pyarrow

import sluice
from measure import require
from scale import Finding
from workloads import Workloads

Job = Callable[[], object]
MESSAGE_SIZE = 300


def seconds_of(job: Job) -> float:
    start = time.perf_counter()
    job()
    return time.perf_counter() - start


def median_seconds(repeats: int, *jobs: Job) -> list[float]:
    """Runs the jobs in turn, after a round that only warms the caches."""
    rounds = [[seconds_of(job) for job in jobs] for _ in range(repeats + 1)][1:]
    return [statistics.median(times) for times in zip(*rounds, strict=True)]


def speed(size: int, seconds: float) -> str:
    megabytes = size / seconds / 1e6
    return f"{megabytes:,.{0 if megabytes >= 10 else 1}f} MB/s"


def compared(what: str, size: int, seconds: list[float], other: str, least: float | None) -> Finding:
    ratio = seconds[1] / seconds[0]
    return Finding(f"Python: {what}", f"{speed(size, seconds[0])}, {ratio:.2f}× {other}", f"{least:g}×" if least else "",
                   ratio >= (least or 0))


def beside_the_command(made: Workloads, build: Path, repeats: int) -> Iterator[Finding]:
    """Compiling is included on both sides. The command's time has its start too, and Python's has not."""
    def command(path: Path, threads: int) -> None:
        done = subprocess.run([build / "sluice", "validate", f"--threads={threads}", made.schema("event"), path],
                              stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True)
        require(done.returncode < 2, done.stderr)

    def files(path: Path, threads: int) -> sluice.Report:
        return sluice.compile_file(made.schema("event")).validate_files(path, threads=threads)

    def stream(path: Path, threads: int) -> sluice.Report:
        with path.open("rb") as file:
            return sluice.compile_file(made.schema("event")).validate(file, threads=threads)

    def errors(path: Path, threads: int) -> list[sluice.Error]:
        return files(path, threads).errors

    for what, call, name, least in (
        ("`validate_files`", files, "events.ndjson", 0.9),
        ("`validate_files`", files, "dirty.ndjson", 0.9),
        ("`validate_files`, and each error as an object", errors, "dirty.ndjson", None),
        ("`validate` on a file object", stream, "events.ndjson", None),
    ):
        path = made.input(name)
        require(files(path, 1).valid == (name == "events.ndjson"), f"{name} has the wrong verdict")
        for threads in (1, 2):
            seconds = median_seconds(repeats, partial(call, path, threads), partial(command, path, threads))
            yield compared(f"{what}, {name}, `threads={threads}`", path.stat().st_size, seconds, "the command", least)


def two_threads(rules: sluice.Schema, text: bytes, repeats: int) -> Finding:
    def once() -> None:
        rules.validate(text, threads=1)

    def together() -> None:
        other = threading.Thread(target=once)
        other.start()
        once()
        other.join()

    both, one = median_seconds(repeats, together, once)
    return compared("two Python threads, each in `validate`", 2 * len(text), [both, 2 * one], "one", 1.7)


def message(rules: sluice.Schema, lines: list[bytes], repeats: int) -> Finding:
    """The whole call is timed, so the binding's own cost is less."""
    messages = [line for line in lines[:200_000] if abs(len(line) - MESSAGE_SIZE) <= 20][:1000] * 200
    require(bool(messages) and all(map(rules.is_valid, messages)), "there are no valid messages")

    def check_all() -> None:
        for text in messages:
            rules.is_valid(text)

    microseconds = median_seconds(repeats, check_all)[0] / len(messages) * 1e6
    return Finding(f"Python: `is_valid` on {MESSAGE_SIZE} bytes", f"{microseconds:.2f} µs, the C++ included", "2 µs",
                   microseconds < 2)


def columns(rules: sluice.Schema, path: Path, repeats: int) -> Iterator[Finding]:
    column = pyarrow.array(path.read_bytes().splitlines(), pyarrow.large_string())
    invalid = rules.validate_column(column).field("valid").false_count
    require(invalid == rules.validate_files(path).invalid_records, "a column and its file differ")
    for threads in (1, 2):
        seconds = median_seconds(repeats, partial(rules.validate_column, column, threads=threads),
                                 partial(rules.validate_files, path, threads=threads))
        yield compared(f"`validate_column`, {path.name}, `threads={threads}`", path.stat().st_size, seconds, "the file", 0.7)


def beside_other_validators(made: Workloads, repeats: int) -> Iterator[Finding]:
    """Each reads the file's first lines, as many as it can do in about a second, and none asserts formats."""
    path, schema = made.input("events.ndjson"), json.loads(made.schema("event").read_text())
    raises_if_invalid = fastjsonschema.compile(schema, use_formats=False, use_default=False)
    others: dict[str, tuple[Callable[[Any], object], int]] = {
        "jsonschema": (jsonschema.validators.validator_for(schema)(schema).is_valid, 4000),
        "fastjsonschema": (raises_if_invalid, 60_000),
        "jsonschema-rs": (jsonschema_rs.validator_for(schema, validate_formats=False).is_valid, 200_000),
    }

    def check(is_valid: Callable[[Any], object], parse: Callable[[bytes], Any], count: int) -> int:
        with path.open("rb") as file:
            require(all(is_valid(parse(line)) for line in itertools.islice(file, count)), "a validator refuses the records")
            return file.tell()

    fastest = 0.0
    for name, (is_valid, count) in others.items():
        size = check(is_valid, orjson.loads, count)
        plain, quick = median_seconds(repeats, partial(check, is_valid, json.loads, count),
                                      partial(check, is_valid, orjson.loads, count))
        fastest = max(fastest, size / min(plain, quick))
        yield Finding(f"Python: {name} {importlib.metadata.version(name)}, {path.name}",
                      f"{speed(size, plain)} with json, {speed(size, quick)} with orjson")
    size = path.stat().st_size
    ours = median_seconds(repeats, partial(sluice.compile(schema).validate_files, path, threads=1))
    yield compared(f"Sluice, {path.name}, `threads=1`", size, [*ours, size / fastest], "the fastest of those", 5)


def measure(made: Workloads, build: Path, repeats: int) -> Iterator[Finding]:
    rules = sluice.compile_file(made.schema("event"))
    yield from beside_the_command(made, build, repeats)
    text = made.input("events.ndjson").read_bytes()
    yield two_threads(rules, text, repeats)
    yield message(rules, text.splitlines(), repeats)
    for name in ("events.ndjson", "dirty.ndjson"):
        yield from columns(rules, made.input(name), repeats)
    yield from beside_other_validators(made, repeats)
