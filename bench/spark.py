"""`sluice.spark` beside the command and beside Spark's own JSON reader, on the same cores, apart from Spark's start."""

import functools
import os
import statistics
import sys
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from measure import require, run
from scale import Finding
from workloads import Workloads

COPIES = 16  # Of the usual input.
EVENT_COLUMNS = """id bigint, ts bigint, kind string, user struct<id: bigint, email: string, country: string, verified: boolean>,
    lines array<struct<sku: string, qty: int, price: double>>, tags array<string>, note string"""


def write_copies(path: Path, source: Path, size: int) -> None:
    """The events again and again, each time with other ids."""
    text = source.read_bytes()
    with path.open("wb") as out:
        while (left := size - out.tell()) > 0:
            copy = text.replace(b'{"id":', b'{"id":%d' % (1000 + out.tell() // len(text)))
            out.write(copy[: copy.find(b"\n", left) + 1 or None])


def seconds_of(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def medians_in_turn(works: list[Callable[[], object]], repeats: int) -> list[float]:
    """After a round that warms the file cache, the JVM and the Python workers."""
    rounds = [list(map(seconds_of, works)) for _ in range(repeats + 1)][1:]
    return [statistics.median(times) for times in zip(*rounds, strict=True)]


def shuffled_bytes(context: Any, work: Callable[[], object]) -> int:
    context.setJobGroup("counted", "")
    work()
    context.setJobGroup("other", "")
    context._jsc.sc().listenerBus().waitUntilEmpty()
    tracker, store = context.statusTracker(), context._jsc.sc().statusStore()
    stages = {stage for job in tracker.getJobIdsForGroup("counted") for stage in tracker.getJobInfo(job).stageIds}
    return sum(store.lastStageAttempt(stage).shuffleWriteBytes() for stage in stages)


def start_session(cores: int) -> Any:
    from pyspark.sql import SparkSession

    os.environ.update(SPARK_LOCAL_IP="127.0.0.1", PYSPARK_PYTHON=sys.executable)
    builder = SparkSession.builder.master(f"local[{cores}]")
    for name in ("spark.ui.enabled", "spark.ui.showConsoleProgress"):
        builder = builder.config(name, "false")
    return builder.config("spark.log.level", "ERROR").getOrCreate()


def measure(made: Workloads, build: Path, repeats: int = 3) -> Iterator[Finding]:
    import sluice
    from sluice.spark import validate_files

    def copies(name: str, source: str, size: int) -> Path:
        return made.kept(name, functools.partial(write_copies, source=made.input(source), size=size))

    big = copies("spark.ndjson", "events.ndjson", COPIES * made.size)
    tenth = copies("spark-tenth.ndjson", "events.ndjson", COPIES * made.size // 10)
    dirty = copies("spark-dirty.ndjson", "dirty.ndjson", COPIES * made.size // 10)
    size = big.stat().st_size
    cores = len(os.sched_getaffinity(0))
    rules = sluice.compile_file(made.schema("event"))
    records = rules.validate_files([big]).records

    def on_spark(*paths: Path, unique_by: str | None = None) -> Callable[[], None]:
        def work() -> None:
            summary = validate_files(session, rules, paths, unique_by=unique_by).summary
            require(summary.complete and summary.valid != (dirty in paths), f"Spark found {summary}")

        return work

    def by_command(path: Path, *flags: str) -> Callable[[], None]:
        command: list[str | Path] = [build / "sluice", "validate", "--output=ndjson", f"--threads={cores}", *flags]
        return lambda: require(run([*command, made.schema("event"), path], None).status == (path == dirty), "the command failed")

    def by_reader(path: Path) -> Callable[[], None]:
        return lambda: session.read.json(str(path), EVENT_COLUMNS, mode="FAILFAST").write.format("noop").mode("append").save()

    def speed(path: Path, seconds: float, command: float) -> str:
        return f"{seconds:.2f} s, {path.stat().st_size / seconds / 1e6:,.0f} MB/s, {command / seconds:.2f}× the command"

    session = start_session(cores)
    try:
        what = f"Spark, {size / 1e9:.1f} GB on {cores} cores"
        plain, command = medians_in_turn([on_spark(big), by_command(big)], repeats)
        yield Finding(what, speed(big, plain, command), "0.5×", command / plain >= 0.5)
        by_reader(tenth)()
        reader = seconds_of(by_reader(big))
        yield Finding(
            "`spark.read.json` with a schema, on the same",
            f"{reader:.1f} s, {reader / plain:.0f}× as long",
            "3×",
            reader >= 3 * plain,
        )
        tenfold = seconds_of(on_spark(*[big] * 10))
        yield Finding(f"Spark, that file ten times: {size / 1e8:.0f} GB", f"{tenfold:.1f} s, {tenfold / plain:.1f}× as long")
        keyed, command, keyed_tenth = medians_in_turn(
            [on_spark(big, unique_by="/id"), by_command(big, "--unique-by=/id"), on_spark(tenth, unique_by="/id")], repeats
        )
        yield Finding(f"{what}, `unique_by`", speed(big, keyed, command))
        yield Finding("The same beside a tenth of the size", f"{keyed / keyed_tenth:.1f}× as long")
        shuffled = shuffled_bytes(session.sparkContext, on_spark(big, unique_by="/id"))
        yield Finding(
            f"Shuffled for `unique_by`, for each record of {size / records:.0f} bytes", f"{shuffled / records:.1f} bytes"
        )
        faulty, command = medians_in_turn([on_spark(dirty), by_command(dirty)], repeats)
        yield Finding(f"Spark, {size / 1e10:.1f} GB with one record in ten invalid", speed(dirty, faulty, command))
    finally:
        session.stop()
