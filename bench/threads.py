"""What more threads gain, and how evenly they share the work."""
import contextlib
import re
import statistics
import subprocess
import time
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from measure import Command, medians, require
from workloads import Workloads

LEAST_GAIN = 1.7
MANY_THREADS = 16


@dataclass(frozen=True)
class Case:
    name: str
    schema: str
    input: str
    # The most that the busiest of many threads may have of the CPU time, in percent.
    largest_share: float
    options: tuple[str, ...] = ()
    status: int = 0


CASES = (
    Case("events.ndjson", "event", "events.ndjson", 12),
    Case("events.json", "events", "events.json", 12),
    Case("geo.json", "geo", "geo.json", 12),
    Case("events.ndjson, --valid-out", "event", "events.ndjson", 12, ("--valid-out", "/dev/null")),
    Case("files of 100 kB", "event", "small-files", 12),
    Case("events.json, keys and order", "events-keyed", "events.json", 15),
    Case("gzip files of 4 MB", "event", "gzip-files", 15),
    Case("dirty.ndjson", "event", "dirty.ndjson", 20, status=1),
    Case("ids.json", "ids", "ids.json", 25),
)


@dataclass(frozen=True)
class Row:
    name: str
    gain: float
    peak_mib: float
    busiest_percent: float
    largest_share: float
    ordered_percent: float


def shares(command: Command) -> tuple[float, float]:
    """Of the CPU time, in percent: the busiest thread's part, and the ordered step's."""
    nanoseconds: dict[Path, int] = {}
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True) as process:
        # A thread's count vanishes with the thread, so the last one seen stands for it.
        while process.poll() is None:
            with contextlib.suppress(OSError):
                for counts in Path(f"/proc/{process.pid}/task").glob("*/schedstat"):
                    nanoseconds[counts] = int(counts.read_text().split()[0])
            time.sleep(0.005)
        ordered = re.findall(r"([\d.]+)% of the CPU time", process.communicate()[1])
    require(bool(ordered) and any(nanoseconds.values()), "the threads' times could not be read")
    return 100 * max(nanoseconds.values()) / sum(nanoseconds.values()), float(ordered[0])


def measure_case(case: Case, made: Workloads, build: Path, repeats: int) -> Row:
    def command(threads: int) -> Command:
        return [build / "sluice", "validate", "--stats", f"--threads={threads}", *case.options,
                made.schema(case.schema), made.input(case.input)]

    one, two = medians({str(threads): (command(threads), Path("/dev/null")) for threads in (1, 2)}, repeats).values()
    require(one.status == two.status == case.status, f"{case.name}: {one.messages}{two.messages}")
    samples = [shares(command(MANY_THREADS)) for _ in range(repeats)]
    return Row(case.name, one.seconds / two.seconds, two.peak_mib, statistics.median(busiest for busiest, _ in samples),
               case.largest_share, statistics.median(ordered for _, ordered in samples))


def measure(made: Workloads, build: Path, repeats: int, names: str) -> Iterator[Row]:
    return (measure_case(case, made, build, repeats) for case in CASES if re.search(names, case.name))


TABLE_HEAD = (f"| Input | Gain of a second thread ({LEAST_GAIN}) | Peak MiB | Busiest of {MANY_THREADS}, % (target) "
              "| Ordered step, % |\n|---|--:|--:|--:|--:|")


def table_line(row: Row) -> str:
    def mark(is_met: bool) -> str:
        return "" if is_met else ", MISSED"

    return (f"| {row.name} | {row.gain:.2f}×{mark(row.gain >= LEAST_GAIN)} | {row.peak_mib:.0f} "
            f"| {row.busiest_percent:.0f} ({row.largest_share:g}{mark(row.busiest_percent <= row.largest_share)}) "
            f"| {row.ordered_percent:.0f} |")
