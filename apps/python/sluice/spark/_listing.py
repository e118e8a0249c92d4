"""The files that paths stand for, and whether they have changed since."""

from __future__ import annotations

import errno
import os
import time
from collections import Counter
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import pyarrow.fs

from sluice import _native
from sluice.spark._storage import Place, Stores, is_local, open_file

# A store tells times in seconds, so only its ETag shows that a file this new has been replaced.
_RECENT_SECONDS = 10
REQUESTS_AT_ONCE = 16


class File(NamedTuple):
    place: Place
    size: int = 0
    failure: bytes = b""
    """Why it cannot be read, if the listing has shown that."""
    is_in_folder: bool = False

    def for_engine(self) -> tuple[bytes, int, bytes, bool]:
        return os.fsencode(self.place.name), self.size, self.failure, self.is_in_folder


class _Version(NamedTuple):
    size: int | None
    modified: int
    identity: tuple[int, ...] = ()


def _local_version(path: str) -> _Version:
    status = os.stat(path)
    return _Version(status.st_size, int(status.st_mtime), (status.st_ino, status.st_mtime_ns, status.st_ctime_ns))


def _stored_version(info: pyarrow.fs.FileInfo) -> _Version:
    return _Version(info.size, (info.mtime_ns or 0) // 10**9)  # A listing may be more exact than a look at one.


class Listing:
    """The command's files for the same paths, in its order."""

    def __init__(self, stores: Stores, sources: Iterable[Place], settings: _native.Settings) -> None:
        self.files: list[File] = []
        self.warnings: list[str] = []
        self._stores = stores
        self._settings = settings
        self._sources = list(sources)
        self._versions: dict[Place, _Version] = {}
        for source, found in self._look_at_stores():
            if is_local(source):
                self._add_local(source)
            else:
                self._add_stored(source, found)
        since = time.time() - _RECENT_SECONDS
        recent = [place for place, version in self._versions.items() if not is_local(place) and version.modified > since]
        self._tags = self._tags_of(recent)

    def changed_files(self) -> list[Place]:
        """Those that are gone, or not what they were."""
        stored = {
            (source.store, info.path): _stored_version(info)
            for source, found in self._look_at_stores()
            if not isinstance(found, OSError)
            for info in found
        }
        tags = self._tags_of(list(self._tags))

        def is_same(place: Place, version: _Version) -> bool:
            try:
                now = _local_version(place.path) if is_local(place) else stored.get((place.store, place.path))
            except OSError:
                return False
            return now == version and tags.get(place) == self._tags.get(place)

        return [place for place, version in self._versions.items() if not is_same(place, version)]

    def _add_local(self, source: Place) -> None:
        if source.name == "-":
            raise ValueError("standard input cannot be sharded; name a file")
        root = os.fsencode(source.path)
        is_uri = source.name.startswith("file://")
        listed_as = root if is_uri else os.fsencode(source.name)
        found, warnings = _native.list_local_files(listed_as, self._settings)
        self.warnings += warnings
        for name, size, failure, is_in_folder in found:
            below = os.fsdecode(name[len(listed_as) :])
            place = Place(source.name + below, source.store, source.path + below)
            if size is None and not failure:
                raise ValueError(f"{place.name} is not a regular file, so it cannot be sharded")
            try:
                self._add(place, failure or _local_version(place.path), is_in_folder)
            except OSError as gone:
                self._add(place, _native.unreadable_message(gone))

    def _add_stored(self, source: Place, found: list[pyarrow.fs.FileInfo] | OSError) -> None:
        if isinstance(found, OSError):
            return self._add(source, _native.unreadable_message(found))
        if len(found) == 1 and found[0].path == source.path:
            return self._add(source, _stored_version(found[0]))
        # Only one slash goes, since `p/a.json` and `p//a.json` are two objects.
        folder = source.name if source.name.endswith("/") else source.name + "/"
        names = [os.fsencode(folder + info.path.removeprefix(source.path).removeprefix("/")) for info in found]
        by_name = dict(zip(names, found, strict=True))
        repeats = {name for name, count in Counter(names).items() if count > 1}
        chosen, warnings = _native.list_stored_folder(os.fsencode(source.name), list(by_name), self._settings)
        self.warnings += warnings
        for name, _, failure, is_in_folder in chosen:
            if failure:
                self._add(source, failure)
                continue
            place = Place(os.fsdecode(name), source.store, by_name[name].path)
            ambiguity = b"the store lists several objects under this one name" if name in repeats else b""
            self._add(place, ambiguity or _stored_version(by_name[name]), is_in_folder)

    def _add(self, place: Place, state: _Version | bytes, is_in_folder: bool = False) -> None:
        if isinstance(state, bytes):
            self.files.append(File(place, failure=state))
        elif (size := self._versions.setdefault(place, state).size) is None:
            self.files.append(File(place, failure=b"the store does not tell its size"))
        else:
            self.files.append(File(place, size, is_in_folder=is_in_folder))

    def _look_at_stores(self) -> list[tuple[Place, list[pyarrow.fs.FileInfo] | OSError]]:
        """Each source, with the files at it or under it if it is not local."""

        def look(source: Place) -> list[pyarrow.fs.FileInfo] | OSError:
            store = self._stores[source.store]
            try:
                info = store.get_file_info(source.path)
                if info.type == pyarrow.fs.FileType.NotFound:
                    return OSError(errno.ENOENT, "")
                if info.is_file and not source.name.endswith("/"):
                    return [info]
                return [
                    found for found in store.get_file_info(pyarrow.fs.FileSelector(source.path, recursive=True)) if found.is_file
                ]
            except OSError as failure:
                return failure

        remote = [source for source in self._sources if not is_local(source)]
        with ThreadPoolExecutor(REQUESTS_AT_ONCE) as threads:
            found = dict(zip(remote, threads.map(look, remote), strict=True))
        return [(source, found.get(source, [])) for source in self._sources]

    def _tags_of(self, places: list[Place]) -> dict[Place, bytes | None]:
        def tag_of(place: Place) -> bytes | None:
            try:
                with open_file(self._stores, place) as file:
                    return bytes(file.metadata().get("ETag", b""))
            except OSError:
                return None

        with ThreadPoolExecutor(REQUESTS_AT_ONCE) as threads:
            return dict(zip(places, threads.map(tag_of, places), strict=True))
