"""Big inputs for published schemas, made by repeating the sample in a set's folder."""
import itertools
import json
from collections.abc import Iterator
from pathlib import Path

from records import Json
from workloads import LINES, compact, write_texts

SERIAL = "\ue000serial"
RECORDS = "\ue000records"


def replaced(value: Json, path: list[str | int], wrong: Json) -> Json:
    """A copy of `value` with `wrong` at `path`."""
    if not path:
        return wrong
    copy = value.copy()
    copy[path[0]] = replaced(value[path[0]], path[1:], wrong) if path[1:] else wrong
    return copy


class PublishedSet:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.about = json.loads((folder / "set.json").read_text())
        self.arguments: list[str] = self.about["args"]
        self.is_one_document = "records" in self.about

    def sample(self) -> tuple[list[Json], tuple[str, str, str]]:
        """The records, and what stands before, between and after them."""
        text = (self.folder / self.about["sample"]).read_bytes()
        if not self.is_one_document:
            return [json.loads(line) for line in text.splitlines() if line], LINES
        document, member = json.loads(text), self.about["records"]
        before, after = compact(document | {member: RECORDS}).split(compact(RECORDS))
        return document[member], (before + "[", ",", "]" + after)

    def texts(self, sample: list[Json], are_invalid: bool) -> Iterator[str]:
        if distinct := self.about.get("distinct"):
            sample = [record | {distinct: SERIAL} for record in sample]
        if are_invalid:
            sample = [replaced(record, *self.about["fault"]) for record in sample]
        return (text.replace(SERIAL, str(n)) for n, text in enumerate(itertools.cycle(map(compact, sample))))

    def write(self, path: Path, size: int, are_invalid: bool = False, as_lines: bool = False) -> None:
        sample, frame = self.sample()
        write_texts(path, self.texts(sample, are_invalid), LINES if as_lines else frame, size)


def all_sets(suites: Path) -> list[PublishedSet]:
    return [PublishedSet(about.parent) for about in sorted(suites.resolve().glob("domains/*/set.json"))]
