"""Folders of NDJSON parts that appear whole or not at all.

Each attempt at a task writes files of its own in a hidden folder beside the output. The driver then publishes those
of the attempts that counted.
"""

from __future__ import annotations

import contextlib
import os
import shutil
import uuid
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor

import pyarrow
import pyarrow.fs

from sluice.spark._listing import REQUESTS_AT_ONCE
from sluice.spark._storage import Place, Stores, is_local

_LARGEST_PART = 1 << 30  # S3 moves no object over 5 GiB in one request.
_WHOLE_MARK = "_SUCCESS"
_OPEN_MARK = "_OPEN"


def _lies_in(inner: str, outer: str) -> bool:
    return f"{inner}/".startswith(f"{outer.rstrip('/')}/")


def _full_name(store: pyarrow.fs.FileSystem, path: str) -> str:
    """The kind of store and the path in it. Two spellings of one place give one name, and so may two servers."""
    while isinstance(store, pyarrow.fs.SubTreeFileSystem):
        store, path = store.base_fs, store.base_path + path
    return f"{store.type_name}:{os.path.realpath(path) if store.type_name == 'local' else path}"


def _endings(path: str) -> Iterator[str]:
    """`a/b/c`, `b/c` and `c`."""
    steps = path.split("/")
    return ("/".join(steps[first:]) for first in range(len(steps)))


def _resolved(place: Place) -> Place:
    return place._replace(path=os.path.realpath(place.path)) if is_local(place) else place


class Output:
    """One side's folder."""

    def __init__(self, stores: Stores, option: str, place: Place, overwrite: bool) -> None:
        self._stores = stores
        self._store = stores[place.store]
        self._option = option
        self._place = _resolved(place)
        self._overwrite = overwrite
        self._job = uuid.uuid4().hex[:12]
        parent, slash, last = self._place.path.rpartition("/")
        if place.name in ("", "-") or not last or (not slash and self._store.type_name != "subtree"):
            raise ValueError(f"{option}={place.name!r}: must be a folder that lies inside another, or inside a bucket")
        self._staging = f"{parent}{slash}_sluice-{self._job}"

    def refuse_overlap(self, others: Iterable[Output], inputs: Iterable[Place]) -> None:
        own_name = _full_name(self._store, self._place.path)
        if any(other is not self and _lies_in(_full_name(other._store, other._place.path), own_name) for other in others):
            raise ValueError("valid_out and invalid_out must be different folders, and neither may lie inside the other")
        if self._old_files() and (held := self._input_inside(list(inputs))):
            raise ValueError(f"{self._option}={self._place.name!r} holds the input {held.name}")

    def _input_inside(self, inputs: list[Place]) -> Place | None:
        for place in inputs:
            if place.store == self._place.store and any(
                _lies_in(spelling.path, self._place.path) for spelling in (place, _resolved(place))
            ):
                return place
        return self._input_inside_by_another_name(inputs) if self._overwrite else None

    def _input_inside_by_another_name(self, inputs: list[Place]) -> Place | None:
        """Options in a URI, other keys, a mount or a file system of the caller's all give one folder other names.

        Names cannot tell those from another store that has the same layout. So this puts a mark in the output, and
        looks for it beside each input whose path ends as that of an old file does.
        """
        info = self._store.get_file_info(self._place.path)
        folder = info.path.rpartition("/")[0] if info.is_file else info.path
        old = [info] if info.is_file else self._store.get_file_info(pyarrow.fs.FileSelector(folder, recursive=True))
        old_names = {found.path.removeprefix(folder).lstrip("/") for found in old if found.is_file}
        suspects = {
            (place.store, path.removesuffix(ending)): place
            for place in inputs
            for path in {place.path, _resolved(place).path}
            for ending in _endings(path)
            if ending in old_names
        }
        if not suspects:
            return None
        mark = f"_sluice-mark-{self._job}"
        own_mark = f"{folder}/{mark}" if folder else mark
        self._store.open_output_stream(own_mark).close()
        try:
            for (store, prefix), place in suspects.items():
                if self._stores[store].get_file_info(prefix + mark).is_file:
                    return place
        finally:
            self._store.delete_file(own_mark)
        return None

    @contextlib.contextmanager
    def staged(self) -> Iterator[None]:
        """Tasks may write while this lasts."""
        self._refuse_to_overwrite()
        self._make_folder(self._staging)
        try:
            self._store.open_output_stream(f"{self._staging}/{_OPEN_MARK}").close()
            yield
        finally:
            with contextlib.suppress(OSError):  # A task that has been cancelled may still be writing.
                self._store.delete_file(f"{self._staging}/{_OPEN_MARK}")
                self._store.delete_dir(self._staging)

    def writer(self) -> PartWriter:
        return PartWriter(self._store, self._staging)

    @contextlib.contextmanager
    def published(self, parts: Sequence[str]) -> Iterator[None]:
        """Puts the parts in the output's place, and takes that back if an exception follows."""
        self._refuse_to_overwrite()
        if not parts:  # Readers take a folder without data files as a mistake.
            parts = [f"{self._staging}/empty"]
            self._store.open_output_stream(parts[0]).close()
        digits = max(5, len(str(len(parts))))
        names = [f"part-{number:0{digits}}-{self._job}.ndjson" for number in range(len(parts))]
        with (self._by_renaming if is_local(self._place) else self._one_by_one)(parts, names):
            yield

    @contextlib.contextmanager
    def _by_renaming(self, parts: Sequence[str], names: Sequence[str]) -> Iterator[None]:
        target, new, old = self._place.path, f"{self._staging}/new", f"{self._staging}-replaced"
        os.mkdir(new)
        for part, name in zip(parts, names, strict=True):
            os.rename(part, f"{new}/{name}")
        open(f"{new}/{_WHOLE_MARK}", "x").close()
        with contextlib.ExitStack() as undo:
            if self._overwrite and os.path.exists(target):
                os.rename(target, old)
                undo.callback(os.rename, old, target)
            os.rename(new, target)
            undo.callback(os.rename, target, new)
            yield
            undo.pop_all()
        if os.path.exists(old):
            shutil.move(old, self._staging)

    @contextlib.contextmanager
    def _one_by_one(self, parts: Sequence[str], names: Sequence[str]) -> Iterator[None]:
        """An object store renames no folder, so the mark comes last and says that it is whole."""
        mark = f"{self._place.path}/{_WHOLE_MARK}"
        old = self._old_files()
        moves = {f"{self._place.path}/{name}": part for part, name in zip(parts, names, strict=True)}
        self._make_folder(self._place.path)
        with contextlib.ExitStack() as undo:
            if mark in old:
                old.remove(mark)
                self._store.delete_file(mark)
                undo.callback(lambda: self._store.open_output_stream(mark).close())
            undo.callback(lambda: _for_each(self._store.delete_file, [path for path in self._old_files() if path in moves]))
            _for_each(lambda path: self._store.move(moves[path], path), moves)
            yield
            undo.pop_all()
        _for_each(self._store.delete_file, old)
        self._store.open_output_stream(mark).close()

    def _make_folder(self, path: str) -> None:
        if self._store.type_name != "s3":  # There it would leave an empty object.
            self._store.create_dir(path)

    def _old_files(self) -> list[str]:
        info = self._store.get_file_info(self._place.path)
        if info.type != pyarrow.fs.FileType.Directory:
            return [] if info.type == pyarrow.fs.FileType.NotFound else [info.path]
        if is_local(self._place):
            return os.listdir(self._place.path)
        return [
            found.path for found in self._store.get_file_info(pyarrow.fs.FileSelector(info.path, recursive=True)) if found.is_file
        ]

    def _refuse_to_overwrite(self) -> None:
        if not self._overwrite and self._old_files():
            raise FileExistsError(f"{self._option}={self._place.name!r} exists; to replace it, pass overwrite=True")


def _for_each(request: Callable[[str], object], paths: Iterable[str]) -> None:
    with ThreadPoolExecutor(REQUESTS_AT_ONCE) as threads:
        list(threads.map(request, paths))


class PartWriter:
    """Takes one side's lines of one shard."""

    def __init__(self, store: pyarrow.fs.FileSystem, staging: str) -> None:
        self.parts: list[str] = []
        self._store = store
        self._staging = staging
        self._file: pyarrow.NativeFile | None = None
        self._room = 0

    def __call__(self, lines: bytes) -> None:
        if self._room <= 0:
            self.close()
            self.parts.append(f"{self._staging}/{uuid.uuid4().hex}")
            self._room = _LARGEST_PART
            # Spark may compute a task again for the sake of its errors, long after the job.
            if self._store.get_file_info(f"{self._staging}/{_OPEN_MARK}").is_file:
                self._file = self._store.open_output_stream(self.parts[-1])
        if self._file is not None:
            self._file.write(lines)
        self._room -= len(lines)

    def close(self) -> None:
        file, self._file = self._file, None
        if file is not None:
            file.close()
