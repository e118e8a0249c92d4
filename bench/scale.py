"""Memory and time on inputs that are too big to keep, and the service under load."""
import contextlib
import http.client
import json
import re
import socket
import subprocess
import time
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from measure import Run, medians, require, run_on_pipe
from workloads import Workloads

PLANTED_EVERY = 10**6


@dataclass(frozen=True)
class Finding:
    what: str
    result: str
    target: str = ""
    is_met: bool = True


TABLE_HEAD = "| What | Measured | Target |\n|---|---|---|"


def table_line(finding: Finding) -> str:
    return f"| {finding.what} | {finding.result} | {finding.target}{'' if finding.is_met else ', MISSED'} |"


def summary_of(run: Run) -> dict[str, int]:
    require(run.status < 2, run.messages)
    summary: dict[str, int] = json.loads(run.output.splitlines()[-1])
    return summary


def flat_memory(made: Workloads, build: Path) -> Iterator[Finding]:
    """Inputs twenty times the usual size, and a tenth of that."""
    nested = made.folder / "nested.schema.json"
    events = json.loads(made.schema("events").read_text())
    nested.write_text(json.dumps({"properties": {"data": {"anyOf": [{"type": "null"}, events]}}}))
    items = made.kept("items.txt", lambda path: path.write_bytes(made.input("events.json").read_bytes()[1:-1]))
    repeat = 'printf %s "$3"; cat "$2"; for _ in $(seq 2 "$1"); do printf %s "$4"; cat "$2"; done; printf %s "$5"'
    for name, schema, data, frame in (
        ("NDJSON", made.schema("event"), made.input("events.ndjson"), ("", "", "")),
        ("one array", made.schema("events"), items, ("[", ",", "]")),
        ("an array under `anyOf` in an object", nested, items, ('{"data":[', ",", "]}")),
    ):
        tenth, whole = (
            run_on_pipe([build / "sluice", "validate", "--output=ndjson", schema], ["sh", "-c", repeat, "-", n, data, *frame])
            for n in ("2", "20")
        )
        require(bool(summary_of(whole)["valid"]), f"{name} was not found valid")
        yield Finding(
            f"{summary_of(whole)['bytes'] / 1e9:.1f} GB from a pipe, as {name}",
            f"{whole.peak_mib:.0f} MiB, {whole.seconds:.1f} s, {whole.seconds / tenth.seconds:.1f}× the time of a tenth",
            "under 64 MiB",
            whole.peak_mib < 64,
        )


def uniqueness(made: Workloads, build: Path) -> Iterator[Finding]:
    def check(count: int, repeat_every: int, *options: str) -> Run:
        return run_on_pipe([build / "sluice", "validate", "--output=ndjson", *options, made.schema("ids")],
                           [build / "bench" / "sluice-integers", str(count), str(repeat_every)])

    count = made.size * 200 // 256
    tenth, whole = (check(n, PLANTED_EVERY, f"--memory={made.size // 10**6}M") for n in (count // 10, count))
    found = sorted(line["indices"] for line in map(json.loads, whole.output.splitlines()[:-1]))
    require(found == [[n // 2 + 1, n] for n in range(PLANTED_EVERY, count, PLANTED_EVERY)], "wrong duplicates")
    slowdown = whole.seconds / tenth.seconds / 10
    yield Finding(
        f"{count:,} integers from a pipe, `--memory {made.size // 10**6}M`",
        f"{whole.peak_mib:.0f} MiB, {whole.seconds / count * 1e9:.0f} ns an item, {slowdown:.2f}× that of a tenth; "
        f"all {len(found)} planted duplicates at their indices",
        "under 320 MiB, within 2×",
        whole.peak_mib < 320 and slowdown <= 2,
    )
    count //= 20
    distinct = check(count, count)
    per_item = distinct.peak_mib * 2**20 / count
    yield Finding(f"{count:,} distinct integers, in memory",
                  f"{distinct.seconds / count * 1e9:.0f} ns and {per_item:.0f} bytes an item", "48 bytes", per_item <= 48)
    same = check(count, 1, "--max-errors=0")
    require(summary_of(same)["errors"] == count - 1, "wrong count of duplicates")
    yield Finding(f"{count:,} integers, all duplicates", f"{same.peak_mib:.0f} MiB, {same.seconds / count * 1e9:.0f} ns an item")


@contextlib.contextmanager
def serving(made: Workloads, build: Path) -> Iterator[tuple[int, int]]:
    """Gives the server's process and port."""
    command = [str(build / "sluice"), "serve", f"--schemas={made.schemas}", "--listen=127.0.0.1:0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            yield server.pid, int(next(server.stdout or iter([""])).rsplit(":", 1)[1])
        finally:
            server.terminate()


def peak_mib_of(process: int) -> float:
    return int(re.findall(r"VmHWM:\s*(\d+)", Path(f"/proc/{process}/status").read_text())[0]) / 1024


def service(made: Workloads, build: Path) -> Iterator[Finding]:
    data = made.input("events.ndjson")
    size = data.stat().st_size
    alone = medians({"": ([build / "sluice", "validate", "--threads=1", made.schema("event")], data)}, 3)[""]
    copies = 8
    head = f"POST /v1/validate/event HTTP/1.1\r\nHost: localhost\r\nContent-Length: {size * copies}\r\n\r\n"
    with serving(made, build) as (process, port):
        with socket.create_connection(("127.0.0.1", port)) as client, data.open("rb") as source:
            start = time.perf_counter()
            client.sendall(head.encode())
            for _ in range(copies):
                source.seek(0)
                client.sendfile(source)
            response = http.client.HTTPResponse(client)
            response.begin()
            seconds = time.perf_counter() - start
        require(response.status == 200, f"the upload got the status {response.status}")
        ratio, peak = alone.seconds * copies / seconds, peak_mib_of(process)
        yield Finding(f"{size * copies / 1e9:.1f} GB upload",
                      f"{size * copies / 1e6 / seconds:,.0f} MB/s, {ratio:.2f}× the command line on one thread, {peak:.0f} MiB",
                      "0.5×, under 64 MiB", ratio >= 0.5 and peak < 64)
        clients = subprocess.run([build / "bench" / "sluice-clients", str(port), "256", "200", made.input("dirty.ndjson")],
                                 check=True, capture_output=True, text=True)
        load = json.loads(clients.stdout)
        yield Finding("256 clients, one record a request",
                      f"{load['per_second']:,.0f} requests a second, p99 {load['p99_ms']:.1f} ms, "
                      f"{load['right']:,} of {load['requests']:,} answered rightly",
                      "all rightly", load["right"] == load["requests"])
