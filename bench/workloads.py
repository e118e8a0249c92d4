"""The benchmark's inputs and schemas. Each is made when it is first needed, and kept."""
import functools
import gzip
import json
import random
import shutil
import zipfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

import records
from records import Json

DATASETS = Path(__file__).resolve().parent.parent / "datasets" / "workloads"
FRESH_BYTES = 4 * 10**6
LINES = ("", "\n", "\n")
ARRAY = ("[", ",", "]")

compact = functools.partial(json.dumps, ensure_ascii=False, separators=(",", ":"))


@dataclass(frozen=True)
class Recipe:
    values: Callable[[random.Random], Iterator[Json]]
    spell: Callable[[Json], str] = compact
    frame: tuple[str, str, str] = LINES
    repeats: bool = False  # Only the first FRESH_BYTES are generated.


RECIPES = {
    "events.ndjson": Recipe(records.events),
    "events.json": Recipe(records.events, frame=ARRAY),
    "by-id.json": Recipe(records.events, lambda event: f'"ev_{event["id"]}":{compact(event)}', ("{", ",", "}")),
    "dirty.ndjson": Recipe(records.dirty_events),
    "geo.json": Recipe(records.features, frame=('{"features":[', ",", '],"type":"FeatureCollection"}')),
    "text.ndjson": Recipe(records.documents),
    "ids.json": Recipe(records.ids, str, ARRAY),
    "pretty.json": Recipe(records.events, functools.partial(json.dumps, indent=2), ("[\n", ",\n", "\n]"), True),
}
# The size of each piece of `events.ndjson`, and whether it is compressed.
FOLDERS = {"small-files": (100_000, False), "gzip-files": (4_000_000, True)}


def spelled(recipe: Recipe) -> Iterator[str]:
    fresh: list[str] = []
    size = 0
    for text in map(recipe.spell, recipe.values(random.Random(1))):
        yield text
        if recipe.repeats:
            fresh.append(text)
            size += len(text)
        while size >= FRESH_BYTES:
            yield from fresh


def write_texts(path: Path, texts: Iterator[str], frame: tuple[str, str, str], size: int) -> None:
    head, between, tail = frame
    with path.open("wb") as out:
        written = out.write(head.encode())
        for n, text in enumerate(texts):
            written += out.write(((between if n else "") + text).encode())
            if written >= size:
                break
        out.write(tail.encode())


def write_input(path: Path, recipe: Recipe, size: int) -> None:
    write_texts(path, spelled(recipe), recipe.frame, size)


def write_pieces(folder: Path, source: Path, size: int, compressed: bool) -> None:
    """Cuts NDJSON into files of about `size` bytes before compression."""
    folder.mkdir(exist_ok=True)
    with source.open("rb") as lines:
        for n, piece in enumerate(iter(lambda: lines.read(size) + lines.readline(), b"")):
            path = folder / f"{n:06}.ndjson{'.gz' if compressed else ''}"
            path.write_bytes(gzip.compress(piece, 6) if compressed else piece)


def object_of(properties: dict[str, Json]) -> Json:
    return {"type": "object", "required": list(properties), "properties": properties}


def event_schema() -> Json:
    """Without its draft, so that it can be part of any schema."""
    event = json.loads((DATASETS / "event.schema.json").read_text())
    del event["$schema"]
    return event


def all_schemas() -> dict[str, Json]:
    schemas = {path.name.split(".")[0]: json.loads(path.read_text()) for path in DATASETS.glob("*.schema.json")}
    event = event_schema()
    events = {"type": "array", "items": event}
    return schemas | {
        "events": events | {"minItems": 1},
        "events-unique": events | {"uniqueItems": True},
        "events-keyed": events | {"uniqueKeys": ["/id"], "ordering": [{"by": "/ts"}]},
        "events-by-id": {"type": "object", "additionalProperties": event},
    }


class Workloads:
    def __init__(self, folder: Path, megabytes: int) -> None:
        self.size = megabytes * 10**6
        folder = folder.resolve()
        self.folder = folder / str(megabytes)
        self.schemas = folder / "schemas"
        for made in (self.folder, self.schemas):
            made.mkdir(parents=True, exist_ok=True)
        for name, schema in all_schemas().items():
            self.write_schema(name, schema)

    def schema(self, name: str) -> Path:
        return self.schemas / f"{name}.json"

    def write_schema(self, name: str, schema: Json) -> Path:
        self.schema(name).write_text(json.dumps(schema))
        return self.schema(name)

    def kept(self, name: str, write: Callable[[Path], object]) -> Path:
        path = self.folder / name
        if not path.exists():
            unfinished = path.with_name(name + ".part")
            write(unfinished)
            unfinished.rename(path)
        return path

    def input(self, name: str) -> Path:
        def compress(path: Path) -> None:
            with self.input(name.removesuffix(".gz")).open("rb") as plain, gzip.open(path, "wb", 6) as packed:
                shutil.copyfileobj(plain, packed)

        def archive(path: Path) -> None:
            with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=6) as packed:
                packed.write(self.input(name.removesuffix(".zip")), name.removesuffix(".zip"))

        if name in FOLDERS:
            return self.kept(name, lambda path: write_pieces(path, self.input("events.ndjson"), *FOLDERS[name]))
        if name.endswith(".zip"):
            return self.kept(name, archive)
        if name.endswith(".gz"):
            return self.kept(name, compress)
        return self.kept(name, lambda path: write_input(path, RECIPES[name], self.size))

    def repeated(self, name: str, source: Path) -> Path:
        """`source` again and again, to a quarter of the usual size."""
        text = source.read_bytes().rstrip(b"\n") + b"\n"
        return self.kept(name, lambda path: path.write_bytes(text * (self.size // 4 // len(text) + 1)))
