"""What compiling and validating give back."""

import itertools
import sys
import warnings
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from types import FrameType
from typing import Any, NamedTuple

from sluice import _native

_ERRORS_SHOWN = 5


class SchemaError(ValueError):
    """The schema cannot be used. The message names the place and the cause."""

    __module__ = "sluice"


class SluiceWarning(UserWarning):
    """A probable mistake, such as a misspelled keyword, or a key that no record has."""

    __module__ = "sluice"


class Error(NamedTuple):
    """One fault in the input, with the fields of the command's error record."""

    file: str
    line: int
    column: int
    offset: int
    record: int | None
    path: str
    pointer: str
    code: str
    keyword: str
    schema_location: str
    message: str
    expected: str
    got: str
    indices: list[int]

    def __str__(self) -> str:
        return _native.error_line(self)

    def __hash__(self) -> int:
        return hash(self[:-1])

    def to_dict(self) -> dict[str, Any]:
        """The object that `sluice validate --output ndjson` prints."""
        record = {"type": "error", **self._asdict()}
        if not self.indices:
            del record["indices"]
        return record


@dataclass(frozen=True)
class FaultGroup:
    """Errors of one kind. `path` has `[*]` for each index, and `member` is the missing one, if that is the fault."""

    path: str
    code: str
    member: str
    count: int
    first_file: str
    first_line: int


class Report:
    """The result of a validation. It is true if it is valid."""

    valid: bool
    """All input was read, and it has no fault."""
    complete: bool
    """The run reached the end of the input."""
    unchecked: bool
    """Something could not be checked: an error has the code `input` or `limit`."""
    records: int
    invalid_records: int
    error_count: int
    """All errors, also those that `errors` leaves out."""
    bytes: int
    faults: list[FaultGroup]
    """The ten largest groups of errors, the largest first."""
    warnings: list[str]

    def __init__(self, totals: dict[str, Any], errors: _native.ErrorList | list[Error]) -> None:
        self.__dict__.update(totals, faults=[FaultGroup(*group) for group in totals["faults"]])
        self._errors = errors

    @property
    def errors(self) -> list[Error]:
        """In the command's order, up to `max_errors`. It is empty if `on_error` was given them."""
        if not isinstance(errors := self._errors, list):
            errors = self._errors = list(to_errors(errors))
        return errors

    def to_dict(self) -> dict[str, Any]:
        """The summary that `sluice validate --output ndjson` prints."""
        faults = [
            {"path": group.path, "code": group.code}
            | ({"member": group.member} if group.member else {})
            | {"count": group.count, "first_line": group.first_line}
            for group in self.faults
        ]
        return {
            "type": "summary",
            "valid": self.valid,
            "complete": self.complete,
            "records": self.records,
            "invalid_records": self.invalid_records,
            "errors": self.error_count,
            "bytes": self.bytes,
            "faults": faults,
        }

    def __bool__(self) -> bool:
        return self.valid

    def __eq__(self, other: object) -> bool:
        return self.__getstate__() == other.__getstate__() if isinstance(other, Report) else NotImplemented

    def __getstate__(self) -> dict[str, Any]:
        return {**self.__dict__, "_errors": self.errors}

    def __repr__(self) -> str:
        verdict = "valid" if self.valid else "not fully checked" if self.unchecked or not self.error_count else "invalid"
        counts = [_counted(self.records, "record")]
        if not self.valid:
            counts += [f"{self.invalid_records:,} invalid", _counted(self.error_count, "error")]
        lines = [f"<Report {verdict}: {', '.join(counts)}{'' if self.complete else ' (incomplete)'}"]
        errors = self._errors
        shown = list(itertools.islice(errors if isinstance(errors, list) else to_errors(errors), _ERRORS_SHOWN))
        lines += map(str, shown)
        if shown and self.error_count > len(shown):
            lines.append(f"and {self.error_count - len(shown):,} more")
        return "\n  ".join(lines) + ">"


def _counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def to_errors(found: _native.ErrorList) -> Iterator[Error]:
    """Between blocks, Ctrl-C and other threads get their turn."""
    for block in range(found.block_count()):
        yield from map(tuple.__new__, itertools.repeat(Error), found.rows(block))


def is_ours(frame: FrameType) -> bool:
    return str(frame.f_globals.get("__name__")).startswith("sluice.")


def warn(messages: Iterable[str]) -> None:
    """Issues each at the nearest line outside this package."""
    for message in messages:
        level, frame = 1, sys._getframe()
        while frame.f_back is not None and is_ours(frame):
            level, frame = level + 1, frame.f_back
        warnings.warn(message, SluiceWarning, stacklevel=level)
