"""What the table of speeds has: each row's input, schema, rivals and targets."""
import dataclasses
import functools
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from pathlib import Path

import corpora
import published
import shapes
from workloads import LINES, Workloads, write_input

ONE_THREAD = ("--threads=1",)
BASELINES = ("simdjson", "RapidJSON", "Boost")

# An input is made only if its row is run.
Input = Callable[[], Path]


@dataclass(frozen=True)
class Case:
    name: str
    schema: Path | str
    input: Input
    # The least ratio to each rival, or None to report it only.
    rivals: dict[str, float | None]
    options: tuple[str, ...] = ONE_THREAD
    status: int | None = 0
    # The rivals that are Sluice itself, on an easier task.
    easier: dict[str, "Case"] = field(default_factory=dict)
    # The same records as NDJSON, for the rivals that take nothing else.
    lines: Input | None = None
    # Where the commands run.
    folder: Path = Path()


def target_cases(made: Workloads) -> Iterator[Case]:
    def case(name: str, schema: str, data: str, rivals: dict[str, float | None], *options: str) -> Case:
        return Case(name, made.schema(schema), functools.partial(made.input, data), rivals, options or ONE_THREAD)

    def beside(plain: Case, target: float, harder: Case) -> Case:
        return dataclasses.replace(harder, rivals={"plain": target}, easier={"plain": plain})

    lines = case("events.ndjson", "event", "events.ndjson", {"simdjson": 1.3, "RapidJSON": 10, "Boost": None})
    array = case("events.json", "events", "events.json", {"RapidJSON": 10, "Boost": None})
    yield lines
    yield array
    yield case("geo.json", "geo", "geo.json", {"RapidJSON": 10, "Boost": None})
    yield case("text.ndjson", "text", "text.ndjson", {"simdjson": 1.1, "RapidJSON": None})
    yield beside(lines, 0.75, dataclasses.replace(case("dirty.ndjson", "event", "dirty.ndjson", {}), status=1))
    yield beside(array, 0.7, case("events.json, uniqueItems", "events-unique", "events.json", {}))
    yield beside(array, 0.75, case("events.json, keys and order", "events-keyed", "events.json", {}))
    yield case("ids.json", "ids", "ids.json", {"Boost": 0.3})
    yield case("events.ndjson, event engine", "event", "events.ndjson", {"RapidJSON": 2}, *ONE_THREAD, "--engine=events")
    yield case("events.ndjson.gz", "event", "events.ndjson.gz", {"gzip": 4}, "--threads=2")
    yield beside(case("", "event", "events.ndjson.gz", {}), 0.9, case("events.ndjson.zip", "event", "events.ndjson.zip", {}))
    yield beside(array, 0.9, case("by-id.json", "events-by-id", "by-id.json", {}))
    yield beside(array, 0.9, case("by-id.json, --records", "event", "by-id.json", {}, *ONE_THREAD, "--records=$.*"))
    yield case("pretty-printed array", "events", "pretty.json", {"Boost": None})


def shape_cases(made: Workloads) -> Iterator[Case]:
    """At a quarter of the usual size, because they are many."""
    def later(name: str, shape: shapes.Shape, frame: tuple[str, str, str]) -> Input:
        recipe = dataclasses.replace(shape.recipe, frame=frame)
        name += ".ndjson" if frame == LINES else ".json"
        return lambda: made.kept(name, lambda path: write_input(path, recipe, made.size // 4))

    for shape in shapes.all_shapes():
        name = "shape-" + "-".join(re.findall(r"\w+", shape.name))
        yield Case(shape.name, made.write_schema(name, shape.schema), later(name, shape, shape.recipe.frame),
                   {"simdjson": shape.target}, (*ONE_THREAD, *shape.options), shape.status, lines=later(name, shape, LINES))


def collection_cases(made: Workloads, suites: Path) -> Iterator[Case]:
    """At two thirds of the usual size."""
    def later(corpus: corpora.Corpus, is_damaged: bool) -> Input:
        name = f"collection-{corpus.folder.name}{'-damaged' if is_damaged else ''}.ndjson"
        return lambda: made.kept(name, lambda path: corpus.write(path, made.size * 2 // 3, is_damaged))

    for corpus in corpora.all_corpora(suites):
        *options, schema = corpus.arguments
        valid = Case(corpus.folder.name, schema, later(corpus, False), {"simdjson": None},
                     (*ONE_THREAD, "--output=ndjson", *options), folder=corpus.folder)
        yield valid
        yield dataclasses.replace(valid, name=f"{valid.name}, each record damaged", input=later(corpus, True),
                                  rivals={"valid": None}, status=1, easier={"valid": valid})


def real_cases(made: Workloads, suites: Path) -> Iterator[Case]:
    for folder in sorted(path for path in (suites / "real").iterdir() if path.is_dir()):
        data = functools.partial(made.repeated, f"{folder.name}.ndjson", folder / "instances.jsonl")
        yield Case(f"real: {folder.name}", folder / "schema.json", data, {"simdjson": None})


def published_cases(made: Workloads, suites: Path) -> Iterator[Case]:
    """At half the usual size."""
    def later(source: published.PublishedSet, are_invalid: bool = False, as_lines: bool = False) -> Input:
        suffix = "json" if source.is_one_document and not as_lines else "ndjson"
        name = f"{source.folder.name}{'-invalid' if are_invalid else ''}.{suffix}"
        return lambda: made.kept(name, lambda path: source.write(path, made.size // 2, are_invalid, as_lines))

    for source in published.all_sets(suites):
        *options, schema = source.arguments
        valid = Case(source.folder.name, schema, later(source), {"simdjson": 0.3}, (*ONE_THREAD, "--output=ndjson", *options),
                     lines=later(source, as_lines=True), folder=source.folder)
        yield valid
        yield dataclasses.replace(valid, name=f"{valid.name}, all invalid", input=later(source, are_invalid=True),
                                  rivals={"valid": 0.3}, status=1, easier={"valid": valid})


def own_cases(schema: Path, data: Path, options: tuple[str, ...]) -> Iterator[Case]:
    yield Case(f"{data.name}, 1 thread", schema, lambda: data, dict.fromkeys(BASELINES), (*options, *ONE_THREAD), None)
    yield Case(f"{data.name}, all threads", schema, lambda: data, {}, options, None)
