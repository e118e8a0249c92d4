"""Times whole processes."""
import statistics
import subprocess
import tempfile
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import IO

Command = Sequence[str | Path]


@dataclass(frozen=True)
class Run:
    seconds: float
    peak_mib: float
    status: int
    output: str
    messages: str


def run(command: Command, source: IO[bytes] | None, keep_output: bool = False) -> Run:
    # A child forked from Python would inherit its peak memory, so GNU time starts the command.
    with tempfile.NamedTemporaryFile("r") as usage:
        start = time.perf_counter()
        done = subprocess.run(
            ["/usr/bin/time", "-q", "-f", "%M", "-o", usage.name, *command],
            stdin=source,
            stdout=subprocess.PIPE if keep_output else subprocess.DEVNULL,
            stderr=subprocess.PIPE,
            text=True,
        )
        seconds = time.perf_counter() - start
        return Run(seconds, int(usage.read()) / 1024, done.returncode, done.stdout or "", done.stderr)


def run_on_file(command: Command, path: Path) -> Run:
    with path.open("rb") as source:
        return run(command, source)


def run_on_pipe(command: Command, producer: Command, keep_output: bool = True) -> Run:
    with subprocess.Popen(producer, stdout=subprocess.PIPE) as feeding:
        return run(command, feeding.stdout, keep_output)


def medians(jobs: dict[str, tuple[Command, Path]], repeats: int) -> dict[str, Run]:
    """Runs the jobs in turn, after a round that only warms the file cache."""
    rounds = [{name: run_on_file(*job) for name, job in jobs.items()} for _ in range(repeats + 1)][1:]
    return {
        name: Run(
            statistics.median(runs[name].seconds for runs in rounds),
            max(runs[name].peak_mib for runs in rounds),
            max(runs[name].status for runs in rounds),
            "",
            rounds[-1][name].messages,
        )
        for name in jobs
    }


def require(condition: bool, complaint: str) -> None:
    if not condition:
        raise SystemExit(f"bench: {complaint}")
