"""Whole published collections, in which no record is like another."""
import json
import lzma
import random
from collections.abc import Iterator
from pathlib import Path

from records import Json
from workloads import compact

# The baselines read 256 KiB at a time, and need whole lines.
MAX_LINE_SIZE = 250_000


def places(value: Json) -> Iterator[tuple[Json, str | int]]:
    """Each member and item at any depth, as its container and its name or index."""
    keys = value if isinstance(value, dict) else range(len(value)) if isinstance(value, list) else ()
    for key in keys:
        yield value, key
        yield from places(value[key])


def damaged(line: bytes, rng: random.Random) -> bytes:
    """The record with one random change. Most changes make it invalid, and no bad value comes twice."""
    record = json.loads(line)
    container, key = rng.choice(list(places(record)))
    change = rng.choice(("type", "type", "value", "missing", "unknown"))
    number = rng.randrange(10**9)
    if change == "missing":
        del container[key]
    elif change == "unknown" and isinstance(container, dict):
        container[f"extra {number}"] = number
    elif change == "value" and isinstance(container[key], str):
        container[key] = f" {number}?"
    else:
        container[key] = number if isinstance(container[key], str) else f"bad {number}"
    return compact(record).encode()


class Corpus:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.arguments: list[str] = json.loads((folder / "set.json").read_text())["args"]

    def write(self, path: Path, size: int, is_damaged: bool) -> None:
        """Writes the whole collection as NDJSON, as often as it takes to come near the size."""
        text = lzma.decompress((self.folder / "records.ndjson.xz").read_bytes())
        lines = [line for line in text.splitlines() if len(line) < MAX_LINE_SIZE]
        rng = random.Random(1)
        with path.open("wb") as out:
            for _ in range(max(1, round(size / sum(map(len, lines))))):
                out.writelines((damaged(line, rng) if is_damaged else line) + b"\n" for line in lines)


def all_corpora(suites: Path) -> list[Corpus]:
    return [Corpus(about.parent) for about in sorted(suites.resolve().glob("corpora/*/set.json"))]
