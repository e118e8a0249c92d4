"""Measures Sluice: on its own workloads, or on SCHEMA and FILE. Other options go to `sluice validate`."""
import argparse
import dataclasses
import itertools
import json
import os
import subprocess
from collections.abc import Iterable
from pathlib import Path

import scale
import threads
import throughput
from chart import chart
from workloads import Workloads

PARTS = ("targets", "shapes", "real", "threads", "memory", "uniqueness", "service", "micro")


def parse_arguments() -> tuple[argparse.Namespace, list[str]]:
    parser = argparse.ArgumentParser(prog="./dev bench", description=__doc__, allow_abbrev=False)
    parser.add_argument("own", nargs="*", type=Path, metavar="SCHEMA FILE")
    parser.add_argument("--build", type=Path, required=True, help=argparse.SUPPRESS)
    parser.add_argument("--only", action="append", choices=PARTS, help="run this part; repeatable")
    parser.add_argument("--megabytes", type=int, default=256, help="the size of each input (default: 256)")
    parser.add_argument("--repeats", type=int, default=5, help="runs of which the median counts (default: 5)")
    parser.add_argument("--json", type=Path, help="write the figures there")
    parser.add_argument("--chart", type=Path, help="draw the main figures there, as SVG")
    arguments, passed_on = parser.parse_known_args()
    if len(arguments.own) not in (0, 2) or (passed_on and not arguments.own):
        parser.error("give both SCHEMA and FILE, with any options for `sluice validate` after them, or neither")
    if not all(path.is_file() for path in arguments.own):
        parser.error("SCHEMA and FILE must be files")
    if arguments.chart and (arguments.own or "targets" not in (arguments.only or PARTS)):
        parser.error("--chart needs the part 'targets'")
    return arguments, passed_on


def main() -> None:
    arguments, passed_on = parse_arguments()
    build: Path = arguments.build
    parts = () if arguments.own else arguments.only or PARTS
    made = Workloads(build / "inputs", arguments.megabytes)
    rows: list[throughput.Row] = []
    thread_rows: list[threads.Row] = []
    findings: list[scale.Finding] = []

    def show(row: throughput.Row) -> throughput.Row:
        if not rows:
            print(throughput.TABLE_HEAD)
        print(throughput.table_line(row), flush=True)
        rows.append(row)
        return row

    def measure(cases: Iterable[throughput.Case]) -> list[throughput.Row]:
        return [show(throughput.measure_case(case, build, arguments.repeats)) for case in cases]

    if arguments.own:
        measure(throughput.own_cases(arguments.own[0], arguments.own[1], tuple(passed_on)))
    if "targets" in parts:
        measure(throughput.target_cases(made))
    if "shapes" in parts:
        measure(throughput.shape_cases(made))
    if "real" in parts and (suites := os.environ.get("SLUICE_SUITES")):
        show(throughput.real_mean(measure(throughput.real_cases(made, Path(suites)))))
    if "threads" in parts:
        print("\n" + threads.TABLE_HEAD)
        for thread_row in threads.measure(made, build, arguments.repeats):
            print(threads.table_line(thread_row), flush=True)
            thread_rows.append(thread_row)
    big = {"memory": scale.flat_memory, "uniqueness": scale.uniqueness, "service": scale.service}
    for finding in itertools.chain.from_iterable(big[part](made, build) for part in big if part in parts):
        if not findings:
            print("\n" + scale.TABLE_HEAD)
        print(scale.table_line(finding), flush=True)
        findings.append(finding)
    figures = {
        "throughput": [dataclasses.asdict(row) for row in rows],
        "threads": [dataclasses.asdict(row) for row in thread_rows],
        "scale": [dataclasses.asdict(finding) for finding in findings],
    }
    if "micro" in parts:
        print(flush=True)
        micro = build / "micro.json"
        subprocess.run([build / "bench" / "sluice-micro", made.schema("event"), made.input("events.ndjson"),
                        f"--benchmark_out={micro}", "--benchmark_min_time=0.2"], check=True)
        figures["micro"] = json.loads(micro.read_text())["benchmarks"]
    if arguments.json:
        arguments.json.write_text(json.dumps(figures, indent=1) + "\n")
    if arguments.chart:
        arguments.chart.write_text(chart(rows))


if __name__ == "__main__":
    main()
