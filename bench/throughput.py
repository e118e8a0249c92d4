"""Sluice's speed on files, beside baselines from the same run."""
import contextlib
import itertools
import re
import statistics
from dataclasses import dataclass, field
from pathlib import Path

from cases import Case
from measure import Command, medians, require
from peers import JSONSCHEMA_RS
from programs import Programs


@dataclass
class Row:
    name: str
    mb_per_second: float | None = None
    peak_mib: float | None = None
    lane_percent: float | None = None
    rival_mb_per_second: dict[str, float] = field(default_factory=dict)
    ratios: dict[str, float] = field(default_factory=dict)
    targets: dict[str, float] = field(default_factory=dict)


def measure_case(case: Case, programs: Programs, repeats: int) -> Row:
    def sluice(task: Case) -> tuple[Command, Path]:
        return [*programs.sluice(), "--stats", *task.options, task.schema], task.input()

    jobs = {"sluice": sluice(case)}
    peers = list(programs.peers) if "simdjson" in case.rivals else []
    for rival in (*case.rivals, *peers):
        if rival in case.easier:
            jobs[rival] = sluice(case.easier[rival])
        else:
            data = case.lines if case.lines and rival != JSONSCHEMA_RS else case.input
            jobs[rival] = programs.rival(rival, case.schema, case.options), data()
    with contextlib.chdir(case.folder):
        runs = medians(jobs, repeats)
    ours = runs.pop("sluice")
    require(ours.status == case.status or (case.status is None and ours.status < 2), f"{case.name}: {ours.messages}")

    def megabytes(path: Path) -> float:
        unpacked = path.with_suffix("")
        return (unpacked if path.suffix in (".gz", ".zip") and unpacked.exists() else path).stat().st_size / 1e6

    speed = megabytes(jobs["sluice"][1]) / ours.seconds
    share = re.search(r"([\d.]+)% of bytes", ours.messages)
    row = Row(case.name, speed, ours.peak_mib, float(share.group(1)) if share else None)
    for rival, run in runs.items():
        require(run.status == 0 or case.status is None or rival in peers, f"{case.name}: {rival} failed: {run.messages}")
        if run.status == (ours.status if rival == JSONSCHEMA_RS else 0):
            row.rival_mb_per_second[rival] = megabytes(jobs[rival][1]) / run.seconds
            row.ratios[rival] = speed / row.rival_mb_per_second[rival]
    row.targets = {rival: target for rival, target in case.rivals.items() if target is not None}
    return row


def geometric_mean(name: str, rows: list[Row], target: float) -> Row:
    """Of the rows that simdjson parses, against each rival."""
    ratios = [row.ratios for row in rows if "simdjson" in row.ratios]
    means = {}
    for rival in dict.fromkeys(itertools.chain(*ratios)):
        found = [of_row[rival] for of_row in ratios if rival in of_row]
        means[rival if len(found) == len(ratios) else f"{rival} on {len(found)}"] = statistics.geometric_mean(found)
    return Row(f"{name}: geometric mean of {len(ratios)}", ratios=means, targets={"simdjson": target})


TABLE_HEAD = "| Input | MB/s | Peak MiB | Lane % | Ratio (target) |\n|---|--:|--:|--:|---|"


def table_line(row: Row) -> str:
    def compared(rival: str) -> str:
        text = f"{row.ratios[rival]:.2f}× {rival}"
        if rival not in row.targets:
            return text
        return f"{text} ({row.targets[rival]:g}{'' if row.ratios[rival] >= row.targets[rival] else ', MISSED'})"

    figures = ("" if figure is None else f"{figure:,.0f}" for figure in (row.mb_per_second, row.peak_mib, row.lane_percent))
    return f"| {row.name:<44} | {' | '.join(f'{text:>5}' for text in figures)} | {', '.join(map(compared, row.ratios))} |"
