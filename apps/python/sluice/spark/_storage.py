"""Where files are, and how their bytes reach the engine."""

from __future__ import annotations

import os
import re
import urllib.parse
from collections.abc import Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from typing import NamedTuple

import pyarrow
import pyarrow.fs

from sluice._options import Path

_URI = re.compile(r"([a-zA-Z][a-zA-Z0-9+.-]*)://(.*)", re.DOTALL)
# Hadoop writes `dbfs:/x` and `file:/x`, and `pathlib` makes the same of any URI.
_URI_WITH_ONE_SLASH = re.compile(r"([a-zA-Z][a-zA-Z0-9+.-]+):(/(?!/).*)?", re.DOTALL)
# What pyarrow takes in a URI beside its path, and must not show in errors: keys, and options.
_URI_SETTINGS = re.compile(r"(?<=://)[^/@]*:[^/@]*@|\?\w+=.*")

_BLOCK_SIZE = 8 << 20
_LAST_LINE_SIZE = 64 << 10  # A range's last line mostly ends within this much after it.


class Place(NamedTuple):
    """A file or a folder."""

    name: str
    """As errors give it."""
    store: int
    path: str
    """As its store takes it, from any working directory."""


class Stores:
    """The file systems of a job, which places name by number."""

    def __init__(self, chosen: pyarrow.fs.FileSystem | None) -> None:
        if not isinstance(chosen, pyarrow.fs.FileSystem | None):
            raise TypeError(f"filesystem must be a pyarrow.fs.FileSystem, not {type(chosen).__name__}")
        self._chosen = chosen
        self._numbers: dict[str, int] = {"": 0}
        self._systems = [pyarrow.fs.LocalFileSystem()]

    def __getitem__(self, number: int) -> pyarrow.fs.FileSystem:
        return self._systems[number]

    def locate(self, given: Path) -> Place:
        name = os.fsdecode(given)
        if (short := _URI_WITH_ONE_SLASH.fullmatch(name)) and short[1] == "file":
            name = f"file://{short[2] or '/'}"
        elif short:
            raise ValueError(f"{name!r} is no local path, and no URI that can be read: {_advice_for(short[1])}")
        uri = _URI.fullmatch(name)
        if self._chosen is not None and self._chosen.type_name != "local" and not name.startswith("file://"):
            return Place(name, self._add("chosen", self._chosen), (uri[2] if uri else name).rstrip("/"))
        if uri is None:
            return Place(name, 0, os.path.join(os.getcwd(), name) if name else "")
        if uri[1] == "file":
            return Place(name, 0, urllib.parse.unquote(uri[2].removeprefix("localhost"), errors="surrogateescape"))
        if uri[1] in ("s3", "s3a") and not _URI_SETTINGS.search(name):
            root = f"s3://{uri[2].partition('/')[0]}"
            return Place(name, self._numbers.get(root) or self._add(root, _s3_for(root)), uri[2].rstrip("/"))
        system, path = pyarrow.fs.FileSystem.from_uri(name)
        root = "".join([uri[1], "://", uri[2].partition("/")[0], *_URI_SETTINGS.findall(name)])
        return Place(_URI_SETTINGS.sub("", name), self._add(root, system), path.rstrip("/"))

    def _add(self, root: str, system: pyarrow.fs.FileSystem) -> int:
        if root not in self._numbers:
            self._numbers[root] = len(self._systems)
            self._systems.append(system)
        return self._numbers[root]


def _advice_for(scheme: str) -> str:
    if scheme == "dbfs":
        return "name it by its mount, as /dbfs/x or /Volumes/x, or by the URI of its store"
    return f"write it as a str with two slashes, {scheme}://, which a Path does not keep; for a local folder, start it with ./"


def is_local(place: Place) -> bool:
    return place.store == 0


def _s3_for(root: str) -> pyarrow.fs.FileSystem:
    if endpoint := os.environ.get("AWS_ENDPOINT_URL_S3") or os.environ.get("AWS_ENDPOINT_URL"):
        region = os.environ.get("AWS_REGION") or os.environ.get("AWS_DEFAULT_REGION")
        return pyarrow.fs.S3FileSystem(endpoint_override=endpoint, region=region)
    return pyarrow.fs.FileSystem.from_uri(root)[0]  # This asks AWS for the bucket's region.


def open_file(stores: Stores, place: Place) -> pyarrow.NativeFile:
    try:
        return stores[place.store].open_input_file(place.path)
    except UnicodeEncodeError:  # Only a local file's name can be other than UTF-8.
        return pyarrow.OSFile(os.fsencode(place.path))
    except pyarrow.ArrowInvalid as failure:  # Such as a key with an empty step.
        raise OSError(str(failure)) from failure


class _BlockReader:
    """Reads from an object store in big ranges, and asks for the next while the engine works on one."""

    def __init__(self, file: pyarrow.NativeFile, wanted_end: int) -> None:
        self._file = file
        self._wanted_end = wanted_end
        self._start = 0
        self._block = memoryview(b"")
        self._ahead: Future[pyarrow.Buffer] | None = None
        self._thread = ThreadPoolExecutor(1)

    def read(self, offset: int, into: memoryview) -> int:
        if not self._start <= offset < self._start + len(self._block):
            self._load(offset, len(into))
        taken = self._block[offset - self._start :][: len(into)]
        into[: len(taken)] = taken
        return len(taken)

    def close(self) -> None:
        self._thread.shutdown()

    def _fetch(self, offset: int, least: int) -> pyarrow.Buffer:
        # Past the wanted end, this doubles with each request.
        size = max(least, min(_BLOCK_SIZE, abs(self._wanted_end - offset) + (_LAST_LINE_SIZE if self._wanted_end else 0)))
        self._file.seek(offset)
        return self._file.read_buffer(min(size, self._file.size() - offset))

    def _load(self, offset: int, least: int) -> None:
        block = self._ahead.result() if self._ahead else None
        if block is None or offset != self._start + len(self._block):
            block = self._fetch(offset, least)
        self._start, self._block = offset, memoryview(block).cast("B")
        end = offset + len(self._block)
        self._ahead = self._thread.submit(self._fetch, end, 0) if offset < end < self._wanted_end else None


class ShardReader:
    """Fills the engine's buffers from the files of one shard, in turn."""

    def __init__(self, stores: Stores, files: Sequence[tuple[Place, int]], wanted_end: int | None = None) -> None:
        """Each file comes with the size that it must have. Little is fetched past `wanted_end`."""
        self._stores = stores
        self._files = files
        self._wanted_end = wanted_end
        self._index: int | None = None
        self._file: pyarrow.NativeFile | None = None
        self._blocks: _BlockReader | None = None

    def __call__(self, index: int, offset: int, into: memoryview) -> int:
        if index != self._index:
            self._open(index)
        assert self._file is not None
        if self._blocks is not None and offset < self._files[index][1]:
            return self._blocks.read(offset, into)
        if self._blocks is not None:  # The engine looks past the listed end, where a store may yet have more.
            self._blocks.close()
            self._blocks = None
        self._file.seek(offset)
        return int(self._file.readinto(into))

    def close(self) -> None:
        if self._blocks is not None:
            self._blocks.close()
        if self._file is not None:
            self._file.close()
        self._index = self._file = self._blocks = None

    def _open(self, index: int) -> None:
        self.close()
        place, size = self._files[index]
        self._file = open_file(self._stores, place)
        if (found := self._file.size()) != size:
            self.close()
            raise OSError(f"it was listed with {size} bytes and has {found}, so it has changed or its listing is wrong")
        if not is_local(place):
            self._blocks = _BlockReader(self._file, size if self._wanted_end is None else self._wanted_end)
        self._index = index
