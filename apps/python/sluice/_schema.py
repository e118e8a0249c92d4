"""Compiled schemas, and the ways to validate with one."""

from __future__ import annotations

import contextlib
import functools
import itertools
import os
import pathlib
from collections.abc import Generator, Iterable, Mapping
from typing import TYPE_CHECKING, Any, final

from sluice import _columns, _native, _options
from sluice._columns import ArrowArray, ArrowStream
from sluice._inputs import Data, name_of, paths_of
from sluice._options import CheckOptions, CompileOptions, Options, Path, SchemaSource
from sluice._results import Error, Report, warn
from sluice._run import Run, Validator, drain
from sluice._sources import References, schema_text

if TYPE_CHECKING:
    from typing_extensions import Unpack


@final
class Schema:
    """A compiled schema. It is immutable, any number of threads may use it, and it pickles with all that it refers to."""

    __module__ = "sluice"
    __slots__ = ("__weakref__", "_check_message", "_description", "_native")

    def __init__(self, native: _native.Schema, description: str) -> None:
        if not isinstance(native, _native.Schema):
            raise TypeError("a Schema comes from sluice.compile or sluice.compile_file")
        self._native = native
        self._description = description
        self._check_message = _native.MessageChecker(native, _native.Settings(), True).check

    def validate(self, data: Data, *, name: str | None = None, **options: Unpack[Options]) -> Report:
        """Checks JSON text: bytes, a str, a binary file, chunks, or the file at a `pathlib.Path`.

        `name` becomes the errors' `file`. A file's own is the default.
        """
        run = Run(self._native, _threads_for(data, options))
        drain(run.read(data, name))
        return run.report

    def validate_files(self, paths: Path | Iterable[Path], **options: Unpack[Options]) -> Report:
        """Checks files, folders and archives as one run. What cannot be read is an `input` error in the report."""
        names = paths_of(paths)
        run = Run(self._native, _options.with_threads(options))
        drain(run.read_files(names))
        return run.report

    def is_valid(self, data: Data, **options: Unpack[CheckOptions]) -> bool:
        """The verdict of `validate`, which it gives at the first error."""
        if isinstance(data, _TEXT_TYPES):
            verdict = self._check_with(data, options) if options else self._check_message(data)
            if verdict is not None:
                return verdict
        _options.require_known(options, _options.CHECK_NAMES)
        _options.to_settings(options)
        return self.validate(data, **{**options, "fail_fast": True, "max_errors": 0}).valid  # type: ignore[arg-type]

    def _check_with(self, data: bytes | str | bytearray, options: Mapping[str, Any]) -> bool | None:
        try:
            checker = _message_checker(self._native, **options)
        except TypeError:  # A list is no key.
            return None
        return None if "encoding" in options else checker.check(data)

    def iter_errors(self, data: Data, *, name: str | None = None, **options: Unpack[Options]) -> Generator[Error, None, None]:
        """The errors of `validate`, each as soon as it is certain. It reads only as far as it is iterated."""
        run = Run(self._native, _threads_for(data, options), streams_errors=True)
        errors = run.read(data, name)
        most = options.get("max_errors")
        return errors if most is None or run.has_outputs else _first(errors, most)

    def validator(self, *, name: str | None = None, **options: Unpack[Options]) -> Validator:
        """Begins a validation whose input is pushed to it, as an upload arrives. It has one thread by default."""
        run = Run(self._native, options)
        run.begin_stream(name_of(None, name))
        return Validator(run)

    def validate_column(self, column: ArrowArray | ArrowStream, **options: Unpack[CheckOptions]) -> Any:
        """Checks each cell of an Arrow column of strings or bytes as one JSON document.

        Returns a column of `struct<valid, errors: list<struct>>`, null where the cell is, and of the input's own
        kind if that is from pyarrow, Polars or pandas.
        """
        return _columns.validate_column(self._native, column, options)

    def __reduce__(self) -> tuple[Any, ...]:
        return _unpickle, (self._native.bundle(), self._description)

    def __copy__(self) -> Schema:
        return self

    def __deepcopy__(self, memo: object) -> Schema:
        return self

    def __repr__(self) -> str:
        return f"<Schema {self._description}>"


_TEXT_TYPES = (bytes, str, bytearray)


def _threads_for(data: object, options: Mapping[str, Any]) -> Mapping[str, Any]:
    is_short = isinstance(data, _TEXT_TYPES) and len(data) <= _native.MOST_BRIEF_BYTES_STREAMED
    return options if is_short else _options.with_threads(options)


def _first(errors: Generator[Error, None, None], count: int) -> Generator[Error, None, None]:
    with contextlib.closing(errors):
        yield from itertools.islice(errors, count)


@functools.lru_cache(maxsize=16, typed=True)
def _message_checker(rules: _native.Schema, /, **options: object) -> _native.MessageChecker:
    _options.require_known(options, _options.CHECK_NAMES)
    return _native.MessageChecker(rules, _options.to_checked_settings(options), _options.has_default_rules(options))


@functools.lru_cache(maxsize=4)  # A process pool sends the schema again with each task.
def _unpickle(bundle: bytes, description: str) -> Schema:
    return Schema(_native.compile_bundle(bundle), description)


def _compile(source: str | bytes, file: bytes | None, options: Mapping[str, Any]) -> _native.Schema:
    _options.require_known(options, _options.COMPILE_NAMES)
    base_uri = options.get("base_uri")
    if not isinstance(base_uri, str | None):
        raise _options.wrong_type("base_uri", "a str", base_uri)
    folder = None if file is None else pathlib.Path(os.fsdecode(file.partition(b"#")[0])).absolute().parent.resolve()
    references = References(options.get("ref"), base_uri or (f"{folder.as_uri()}/" if folder else ""))
    settings = _options.to_settings({**options, "ref": references.paths})
    warnings: list[str] = []
    try:
        return _native.compile(source, file is not None, settings, base_uri or "", references.resolver, warnings)
    finally:
        warn(warnings)


def compile(schema: SchemaSource, **options: Unpack[CompileOptions]) -> Schema:
    """Compiles a dict, a bool, or the text of a schema in JSON or YAML. Raises `SchemaError`."""
    if isinstance(schema, os.PathLike):
        raise TypeError("compile takes the schema itself; for a path, call compile_file")
    text = schema_text(schema)
    start = " ".join((text[:200] if isinstance(text, str) else text[:200].decode(errors="replace")).split())
    description = ascii(start[:60])[1:-1] + ("..." if len(start) > 60 else "")
    return Schema(_compile(text, None, options), description)


def compile_file(path: Path, **options: Unpack[CompileOptions]) -> Schema:
    """Compiles a file, or a part of one such as `api.yaml#/components/schemas/Order`. Raises `SchemaError`."""
    file = os.fsencode(path)
    if b"\0" in file:
        raise ValueError("a path cannot hold a zero byte")
    return Schema(_compile(file, file, options), repr(os.fsdecode(path)))
