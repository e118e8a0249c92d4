"""Sluice's speed on files, beside baselines from the same run."""
import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from measure import Command, medians, require
from workloads import Workloads

ONE_THREAD = ("--threads", "1")
BASELINES = ("simdjson", "RapidJSON", "Boost")


@dataclass(frozen=True)
class Case:
    name: str
    schema: Path
    input: Path
    # The least ratio to each rival, or None to report it only.
    rivals: dict[str, float | None]
    options: tuple[str, ...] = ONE_THREAD
    status: int | None = 0
    # What the rival "plain" is: Sluice on one thread, with this schema and input.
    plain: tuple[Path, Path] | None = None


@dataclass
class Row:
    name: str
    mb_per_second: float | None = None
    peak_mib: float | None = None
    lane_percent: float | None = None
    rival_mb_per_second: dict[str, float] = field(default_factory=dict)
    ratios: dict[str, float] = field(default_factory=dict)
    targets: dict[str, float] = field(default_factory=dict)


def target_cases(made: Workloads) -> Iterator[Case]:
    def case(name: str, schema: str, data: str, rivals: dict[str, float | None], *options: str) -> Case:
        return Case(name, made.schema(schema), made.input(data), rivals, options or ONE_THREAD,
                    plain=(made.schema(schema.split("-")[0]), made.input(data)))

    yield case("events.ndjson", "event", "events.ndjson", {"simdjson": 0.85, "RapidJSON": 7, "Boost": None})
    yield case("events.json", "events", "events.json", {"RapidJSON": 6, "Boost": None})
    yield case("geo.json", "geo", "geo.json", {"RapidJSON": 5, "Boost": None})
    yield case("text.ndjson", "text", "text.ndjson", {"simdjson": 1, "RapidJSON": None})
    yield Case("dirty.ndjson", made.schema("event"), made.input("dirty.ndjson"), {"plain": 0.5}, status=1,
               plain=(made.schema("event"), made.input("events.ndjson")))
    yield case("events.json, uniqueItems", "events-unique", "events.json", {"plain": 0.5})
    yield case("events.json, keys and order", "events-keyed", "events.json", {"plain": 0.6})
    yield case("ids.json", "ids", "ids.json", {"Boost": 0.15})
    yield case("events.ndjson, event engine", "event", "events.ndjson", {"RapidJSON": 2}, *ONE_THREAD, "--engine=events")
    yield Case("events.ndjson.gz", made.schema("event"), made.input("events.ndjson.gz"), {"gzip": 2.5}, ())
    yield Case("events.ndjson.zip", made.schema("event"), made.input("events.ndjson.zip"), {"plain": 0.9},
               plain=(made.schema("event"), made.input("events.ndjson.gz")))
    for name, schema, options in (("", "events-by-id", ()), (", --records", "event", ("--records=$.*",))):
        yield Case(f"by-id.json{name}", made.schema(schema), made.input("by-id.json"), {"plain": 0.9},
                   (*ONE_THREAD, *options), plain=(made.schema("events"), made.input("events.json")))


def shape_cases(made: Workloads) -> Iterator[Case]:
    for name, schema, data in (
        ("members in changing order", "event", "shuffled.ndjson"),
        ("spaces after separators", "event", "spaced.ndjson"),
        ("pretty-printed array", "events", "pretty.json"),
        ("escapes", "event", "escaped.ndjson"),
        ("members the schema omits", "event-id-only", "events.ndjson"),
        ("100 properties", "wide", "wide.ndjson"),
        ("$ref", "event-refs", "events.ndjson"),
        ("allOf", "event-all-of", "events.ndjson"),
        ("tagged oneOf", "event-one-of", "events.ndjson"),
        ("asserted formats", "visit", "visits.ndjson"),
        ("20-byte records", "reading", "readings.ndjson"),
    ):
        rival = "simdjson" if data.endswith(".ndjson") else "Boost"
        yield Case(name, made.schema(schema), made.input(data), {rival: None}, (*ONE_THREAD, "--assert-formats"))
    yield Case("a short unique array per record", made.schema("tags"), made.input("tags.ndjson"),
               {"simdjson": None, "plain": None}, plain=(made.schema("tags-unchecked"), made.input("tags.ndjson")))


def real_cases(made: Workloads, suites: Path) -> Iterator[Case]:
    for folder in sorted(path for path in (suites / "real").iterdir() if path.is_dir()):
        data = made.repeated(f"{folder.name}.ndjson", folder / "instances.jsonl")
        yield Case(f"real: {folder.name}", folder / "schema.json", data, {"simdjson": None})


def own_cases(schema: Path, data: Path, options: tuple[str, ...]) -> Iterator[Case]:
    yield Case(f"{data.name}, 1 thread", schema, data, dict.fromkeys(BASELINES), (*options, *ONE_THREAD), None)
    yield Case(f"{data.name}, all threads", schema, data, {}, options, None)


def measure_case(case: Case, build: Path, repeats: int) -> Row:
    sluice = build / "sluice"
    jobs: dict[str, tuple[Command, Path]] = {
        "sluice": ([sluice, "validate", "--stats", *case.options, case.schema], case.input)
    }
    for rival in case.rivals:
        if rival == "plain" and case.plain:
            jobs[rival] = ([sluice, "validate", *ONE_THREAD, case.plain[0]], case.plain[1])
        elif rival == "gzip":
            jobs[rival] = (["gzip", "-dc"], case.input)
        else:
            jobs[rival] = ([build / "bench" / "sluice-baseline", rival, case.schema], case.input)
    runs = medians(jobs, repeats)
    ours = runs.pop("sluice")
    require(ours.status == case.status or (case.status is None and ours.status < 2), f"{case.name}: {ours.messages}")

    def megabytes(path: Path) -> float:
        unpacked = path.with_suffix("")
        return (unpacked if path.suffix in (".gz", ".zip") and unpacked.exists() else path).stat().st_size / 1e6

    speed = megabytes(case.input) / ours.seconds
    share = re.search(r"([\d.]+)% of bytes", ours.messages)
    row = Row(case.name, speed, ours.peak_mib, float(share.group(1)) if share else None)
    for rival, run in runs.items():
        require(run.status == 0 or case.status is None, f"{case.name}: {rival} failed: {run.messages}")
        if run.status == 0:
            row.rival_mb_per_second[rival] = megabytes(jobs[rival][1]) / run.seconds
            row.ratios[rival] = speed / row.rival_mb_per_second[rival]
    row.targets = {rival: target for rival, target in case.rivals.items() if target is not None}
    return row


def real_mean(rows: list[Row]) -> Row:
    mean = math.prod(row.ratios["simdjson"] for row in rows) ** (1 / len(rows))
    return Row("real: geometric mean", ratios={"simdjson": mean}, targets={"simdjson": 0.6})


TABLE_HEAD = "| Input | MB/s | Peak MiB | Lane % | Ratio (target) |\n|---|--:|--:|--:|---|"


def table_line(row: Row) -> str:
    def compared(rival: str) -> str:
        text = f"{row.ratios[rival]:.2f}× {rival}"
        if rival not in row.targets:
            return text
        return f"{text} ({row.targets[rival]:g}{'' if row.ratios[rival] >= row.targets[rival] else ', MISSED'})"

    figures = ("" if figure is None else f"{figure:,.0f}" for figure in (row.mb_per_second, row.peak_mib, row.lane_percent))
    return f"| {row.name:<32} | {' | '.join(f'{text:>5}' for text in figures)} | {', '.join(map(compared, row.ratios))} |"
