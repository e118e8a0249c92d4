"""The forms that data comes in, as chunks of text."""

import errno
import json
import os
import re
import stat
import time
from collections.abc import Callable, Iterable, Iterator, Mapping, MappingView, Set
from typing import Any, Protocol

from sluice import _native
from sluice._options import wrong_type

Text = bytes | bytearray | memoryview | str


class Readable(Protocol):
    def read(self, size: int, /) -> bytes | str | None: ...


Data = Text | Readable | Iterable[Text] | os.PathLike[str]

_PAUSE_SECONDS = 0.05
_SNIFFED_BYTES = 1 << 20
_LONGEST_PATH = 4096
_PATH = re.compile(r"(\.{0,2}|~)/[^/*\n][^\n]*|[\w.][^\n\"{\[]*\.(json|ndjson|jsonl|geojson|zip|tar)(\.\w+)?")
_SIGNS_OF_COLUMNS = ("__arrow_c_array__", "__arrow_c_stream__", "__array__")


def not_text(value: object) -> TypeError:
    return TypeError(
        f"pass JSON text (bytes, a str, a binary file or chunks of text), not {type(value).__name__}: "
        "Sluice reads the text itself, so skip json.loads, or call json.dumps"
    )


def as_text(value: Any) -> Text | None:
    if isinstance(value, bytes | str | bytearray):
        return value
    try:
        view = memoryview(value)
    except TypeError:
        return None
    if view.itemsize != 1:
        raise not_text(value)
    return view.cast("B") if view.c_contiguous and view.nbytes else view.tobytes()


def _reader(file: Any, is_prompt: bool) -> Callable[[int], Any]:
    """`read1` gives what has arrived without waiting for more, but it would bypass a `read` that wraps it."""
    if is_prompt and "read" not in getattr(file, "__dict__", ()):
        for owner in type(file).__mro__:
            if "read1" in vars(owner) and owner.__name__ not in ("_BufferedIOBase", "BufferedIOBase"):
                return lambda size: file.read1(size) or file.read(1)  # Only `read` tells the end from a wait.
            if "read" in vars(owner):
                break
    return lambda size: file.read(size)


def _read(file: Any, is_prompt: bool) -> Iterator[object]:
    read = _reader(file, is_prompt)
    while chunk := read(_native.MOST_BRIEF_BYTES_STREAMED if is_prompt else _native.MOST_BRIEF_BYTES):
        yield chunk
    if chunk is None:
        raise BlockingIOError(errno.EAGAIN, "the file has no data yet; it must be in blocking mode")


def chunks_of(data: Any, is_prompt: bool) -> Iterator[object]:
    """For data that is no text itself. If prompt, a file's bytes are passed on as soon as they arrive."""
    # Iterating would join a column's cells into one text, and give only a table's names.
    if any(hasattr(type(data), sign) for sign in _SIGNS_OF_COLUMNS):
        raise TypeError(f"pass JSON text, not {type(data).__name__}; for a column of JSON text, call validate_column")
    if hasattr(data, "read"):
        return _read(data, is_prompt)
    if hasattr(data, "__aiter__") and not isinstance(data, Iterable):
        raise TypeError("for an asynchronous stream, write its chunks to Schema.validator()")
    is_parsed_list = isinstance(data, list | tuple) and len(data) > 0 and as_text(data[0]) is None
    if is_parsed_list or isinstance(data, Mapping | MappingView | Set) or not isinstance(data, Iterable):
        raise not_text(data)
    return iter(data)


def paths_of(given: Any) -> list[bytes]:
    """One path, or many. A file object is iterable too, but its lines are no paths."""
    is_many = isinstance(given, Iterable) and not isinstance(given, str | bytes | os.PathLike | Mapping)
    paths = list(given) if is_many and not hasattr(given, "read") else [given]
    for path in paths:
        if not isinstance(path, str | bytes | os.PathLike):
            raise wrong_type("paths", "a path or a list of paths", path)
    if not paths:
        raise ValueError("paths is empty, so there is nothing to check")
    return list(map(os.fsencode, paths))


def name_of(data: object, given: object) -> bytes:
    if not isinstance(given, str | bytes | os.PathLike | None):
        raise wrong_type("name", "a str", given)
    name = getattr(data, "name", None) if given is None else given
    return os.fsencode(name) if isinstance(name, str | bytes | os.PathLike) else b""


def size_of_file(data: Any) -> int | None:
    """The size of the regular file that the object has open, if there is one."""
    try:
        status = os.fstat(data.fileno())
    except (AttributeError, OSError, TypeError, ValueError):
        return None
    return status.st_size if stat.S_ISREG(status.st_mode) else None


def regular_file_of(data: Any) -> bytes | None:
    """A path to the regular file that the object has open, if there is one."""
    return None if size_of_file(data) is None else b"/proc/self/fd/%d" % data.fileno()


def looks_like_path(data: object) -> bool:
    """By its spelling alone, since the text may come from anyone."""
    return isinstance(data, str) and len(data) < _LONGEST_PATH and _PATH.fullmatch(data) is not None


def _as_bytes(text: Text) -> bytes:
    return text.encode(errors="replace") if isinstance(text, str) else bytes(text)


def _is_one_record(line: bytes) -> bool:
    try:
        return not isinstance(json.loads(line), list)
    except (ValueError, RecursionError):
        return False


class PauseRule:
    """Says after which chunks all that has arrived is to be judged, since the next may be long in coming.

    A pause also settles `input="auto"`, which a short start can mislead. So at first only a slow source counts as
    one, or a line's end once the first line has looked like a record.
    """

    def __init__(self, is_framing_known: bool) -> None:
        self._undecided_bytes = 0 if is_framing_known else _SNIFFED_BYTES
        self._deadline: float | None = None
        self._first_line = bytearray()
        self._has_lines: bool | None = None

    def pauses_after(self, chunk: Text) -> bool:
        self._undecided_bytes -= len(chunk)
        if self._undecided_bytes <= 0:
            return True
        if self._has_lines is None:
            start, newline, _ = _as_bytes(chunk).partition(b"\n")
            self._first_line += start
            self._has_lines = _is_one_record(bytes(self._first_line)) if newline else None
        self._deadline = self._deadline or time.monotonic() + _PAUSE_SECONDS
        return bool(self._has_lines and _as_bytes(chunk[-1:]) == b"\n") or time.monotonic() > self._deadline
