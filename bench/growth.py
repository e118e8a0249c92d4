"""How time grows on inputs that could make it grow too fast, each at a size N and at 10 N."""
import json
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

from measure import Command, require, run
from records import Json
from scale import Finding, summary_of
from workloads import Workloads

SELF = {"$ref": "#"}
INTEGERS = {"items": {"type": "integer"}}
RECURSIVE_OBJECT = {"anyOf": [{"required": [name], "properties": {"v": INTEGERS, "k": SELF}} for name in "ab"]}
RECURSIVE_ARRAY = {"anyOf": [{"type": "array", "items": SELF}, {"type": "array", "items": {"type": "string"}},
                             {"type": "integer"}]}
DISTINCT = 300_000


@dataclass(frozen=True)
class Growth:
    what: str
    size: int
    schema: Json
    text_of: Callable[[int], str]
    errors_of: Callable[[int], int]
    options: tuple[str, ...] = ()


def nested(depth: int, opening: str, innermost: str, closing: str) -> str:
    return opening * depth + innermost + closing * depth


CASES = (
    Growth("100,000 errors under N failed `anyOf`s", 10, RECURSIVE_OBJECT,
           lambda n: nested(n, '{"a":1,"k":', json.dumps({"a": 1, "v": ["x"] * 100_000}), "}"), lambda n: 100_000),
    Growth("N nested `anyOf`s, an error in each", 100, RECURSIVE_OBJECT,
           lambda n: nested(n, '{"a":1,"v":["x"],"k":', '{"a":1}', "}"), lambda n: n),
    Growth("The same, where both branches fit", 100, RECURSIVE_OBJECT,
           lambda n: nested(n, '{"a":1,"b":1,"k":', '{"a":1}', ',"v":["x"]}'), lambda n: n),
    Growth("The same of arrays", 100, RECURSIVE_ARRAY, lambda n: nested(n, "[true,", "1", "]"), lambda n: n),
    Growth("N spilled duplicates that wait on an `if`", 20_000,
           {"if": {"required": ["a"]}, "then": {"properties": {"v": {"uniqueItems": True}}}},
           lambda n: json.dumps({"v": [*range(DISTINCT), *range(n)], "a": 1}), lambda n: n, ("--memory=1M",)),
)


def seconds_for(case: Growth, size: int, made: Workloads, build: Path) -> float:
    schema, data = made.folder / "growth.schema.json", made.folder / "growth.json"
    schema.write_text(json.dumps(case.schema))
    data.write_text(case.text_of(size))
    command: Command = [build / "sluice", "validate", "--output=ndjson", "--max-errors=0", *case.options, schema]
    with data.open("rb") as source:
        done = run(command, source, keep_output=True)
    require(summary_of(done)["errors"] == case.errors_of(size), f"wrong count of errors: {case.what}")
    return done.seconds


def measure(made: Workloads, build: Path) -> Iterator[Finding]:
    """Where N is a depth, the errors' paths together grow a hundredfold, so the target is more than 10×."""
    for case in CASES:
        small, large = (seconds_for(case, size, made, build) for size in (case.size, 10 * case.size))
        yield Finding(f"{case.what}; N = {case.size:,} and {10 * case.size:,}", f"{small:.2f} s and {large:.2f} s",
                      "within 20×", large <= 20 * small)
