"""Measures Sluice: on its own workloads, or on SCHEMA and FILE. Other options go to `sluice validate`."""
import argparse
import dataclasses
import itertools
import json
import os
import re
import subprocess
from collections.abc import Iterable
from pathlib import Path

import cases
import growth
import peers
import scale
import spark
import threads
import throughput
from chart import chart
from programs import SIMDJSON_KERNELS, Programs, chosen_kernels
from workloads import Workloads

SPEED_PARTS = ("collections", "published", "real", "targets", "shapes")
PARTS = (*SPEED_PARTS, "threads", "memory", "uniqueness", "growth", "service", "python", "spark", "micro")


def parse_arguments() -> tuple[argparse.Namespace, list[str]]:
    parser = argparse.ArgumentParser(prog="./dev bench", description=__doc__, allow_abbrev=False)
    parser.add_argument("own", nargs="*", type=Path, metavar="SCHEMA FILE")
    parser.add_argument("--build", type=Path, required=True, help=argparse.SUPPRESS)
    parser.add_argument("--list-parts", action="store_true", help=argparse.SUPPRESS)
    parser.add_argument("--only", action="append", choices=PARTS, help="run this part; repeatable")
    parser.add_argument("--rows", default="", metavar="REGEX",
                        help="run only the rows of speeds and threads with this in their names")
    parser.add_argument("--kernel", action="append", choices=("all", *SIMDJSON_KERNELS),
                        help="hold Sluice and simdjson to this instruction set in the rows of speeds; repeatable")
    parser.add_argument("--peers", action="store_true",
                        help="also fetch and time the newest simdjson and jsonschema-rs, with pip and cargo")
    parser.add_argument("--megabytes", type=int, default=256,
                        help="the size of each input; collections get two thirds, published sets half, "
                             "and shapes and real sets a quarter (default: 256)")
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
    build: Path = arguments.build.resolve()
    parts = () if arguments.own else arguments.only or (SPEED_PARTS if arguments.rows or arguments.kernel else PARTS)
    if arguments.list_parts:  # So that ./dev installs only what they need.
        return print(*parts, sep="\n")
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

    def measure(programs: Programs, part: str, listed: Iterable[cases.Case], least_mean: float | None = None) -> None:
        suffix = f", {programs.kernel}" if programs.kernel else ""
        found = [show(throughput.measure_case(dataclasses.replace(case, name=case.name + suffix), programs, arguments.repeats))
                 for case in listed if re.search(arguments.rows, case.name)]
        if least_mean and sum("simdjson" in row.ratios for row in found) > 1:
            show(throughput.geometric_mean(part + suffix, found, least_mean))

    suites = os.environ.get("SLUICE_SUITES")
    if not suites and {"collections", "published", "real"} & set(parts):
        print("skipped: the collections and the published and real sets, which need SLUICE_SUITES\n")
    built_peers = peers.build_all(build) if arguments.peers else {}
    for kernel in chosen_kernels(build, arguments.kernel) if arguments.kernel else (None,):
        programs = Programs(build, kernel, built_peers)
        if arguments.own:
            measure(programs, "own", cases.own_cases(arguments.own[0], arguments.own[1], tuple(passed_on)))
        if "collections" in parts and suites:
            measure(programs, "collections", cases.collection_cases(made, Path(suites)), 0.6)
        if "published" in parts and suites:
            measure(programs, "published", cases.published_cases(made, Path(suites)), 0.6)
        if "real" in parts and suites:
            measure(programs, "real", cases.real_cases(made, Path(suites)), 0.9)
        if "targets" in parts:
            measure(programs, "targets", cases.target_cases(made))
        if "shapes" in parts:
            measure(programs, "shapes", cases.shape_cases(made), 1)
    if "threads" in parts:
        print("\n" + threads.TABLE_HEAD)
        for thread_row in threads.measure(made, build, arguments.repeats, arguments.rows):
            print(threads.table_line(thread_row), flush=True)
            thread_rows.append(thread_row)
    big = {"memory": scale.flat_memory, "uniqueness": scale.uniqueness, "growth": growth.measure,
           "service": scale.service, "spark": spark.measure}
    if "python" in parts:
        import python_package  # Only this part needs its packages.
        big["python"] = lambda made, build: python_package.measure(made, build, arguments.repeats)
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
