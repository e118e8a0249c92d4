"""Keywords, handed to the command line's own table of options.

That table says what an option takes and means. The classes here repeat only the names, for type checkers.
"""

import difflib
import operator
import os
import re
from collections.abc import Callable, Collection, Mapping, Sequence
from typing import Any, Literal, Protocol, TypedDict

from sluice import _native
from sluice._results import Error

Path = str | bytes | os.PathLike[str] | os.PathLike[bytes]
SchemaSource = Mapping[str, Any] | bool | str | bytes
Reference = Path | Mapping[str, SchemaSource | os.PathLike[str]] | Callable[[str], SchemaSource | None]


class Writable(Protocol):
    def write(self, data: bytes, /) -> object: ...


class CompileOptions(TypedDict, total=False):
    """The keywords of `compile` and `compile_file`."""

    dialect: Literal[4, 6, 7, "4", "6", "7", "2019-09", "2020-12", "openapi-3.0"] | None
    assert_formats: bool
    ref: Reference | Sequence[Reference] | None
    base_uri: str | None


class CheckOptions(TypedDict, total=False):
    """The keywords that shape a verdict and its errors."""

    each: bool
    as_array: bool
    at: str | Sequence[str] | None
    records: str | Sequence[str] | None
    unique: bool
    unique_by: str | Sequence[str] | None
    ordered_by: str | Sequence[str] | None
    min_items: int | None
    max_items: int | None
    input: Literal["auto", "json", "ndjson", "seq"] | None
    encoding: str | None
    include: str | Sequence[str] | None
    exclude: str | Sequence[str] | None
    unique_names: bool
    strict: bool
    max_errors: int | None
    fail_fast: bool
    engine: Literal["auto", "events"] | None
    threads: int | None
    memory: int | str | None
    temp_dir: Path | None
    max_depth: int | None
    max_number_size: int | str | None
    max_string_size: int | str | None
    max_record_size: int | str | None
    max_input_size: int | str | None


class Options(CheckOptions, total=False):
    """The keywords of a validation: those of `CheckOptions`, and where its results go."""

    valid_out: Path | Writable | None
    invalid_out: Path | Writable | None
    on_error: Callable[[Error], object] | None
    progress: Callable[[int], object] | None


# For each keyword, what its value is called in the command's help, and whether it may be repeated.
_FORMS = {name.replace("-", "_"): (value_name, repeats) for name, value_name, repeats in _native.describe_settings()}
_FORMS["threads"] = ("N", False)

COMPILE_NAMES = frozenset(CompileOptions.__annotations__)
CHECK_NAMES = frozenset(_FORMS) - COMPILE_NAMES
RUN_NAMES = CHECK_NAMES | frozenset(Options.__annotations__)

_FLAG = re.compile(r'"(?:[^"\\]|\\.)*"|(?<!\S)--([a-z-]+)')


def require_known(options: Mapping[str, object], known: Collection[str]) -> None:
    for name in options:
        if name in known:
            continue
        if name in COMPILE_NAMES:
            raise TypeError(f"{name} is an option of compile and compile_file")
        if name in RUN_NAMES:
            raise TypeError(f"{name} is not an option here, but of validate and validate_files")
        near = difflib.get_close_matches(name, known, 1)
        raise TypeError(f"unknown option {name!r}" + (f"; did you mean {near[0]!r}?" if near else ""))


def wrong_type(name: str, wanted: str, value: object) -> TypeError:
    return TypeError(f"{name} must be {wanted}, not {type(value).__name__}")


def in_keywords(message: str) -> str:
    """The message with each `--long-flag` outside quotes as `long_flag`."""
    return _FLAG.sub(lambda found: found[1].replace("-", "_") if found[1] else found[0], message)


def _argument(name: str, value: Any) -> bytes:
    """The value as it would stand on the command line."""
    value_name = _FORMS[name][0]
    if "DIR" in value_name:
        if not isinstance(value, str | bytes | os.PathLike):
            raise wrong_type(name, "a path", value)
        if b"\0" in (path := os.fsencode(value)):
            raise ValueError(f"{name}={value!r}: a path cannot hold a zero byte")
        return path
    takes_number = value_name in ("N", "SIZE") or value_name[0].isdigit()
    if takes_number and hasattr(value, "__index__") and not isinstance(value, bool):
        return b"%d" % operator.index(value)
    if value_name == "N" or not isinstance(value, str):
        raise wrong_type(name, "an int" if value_name == "N" else "an int or a str" if takes_number else "a str", value)
    return value.encode("utf-8", "surrogatepass")


def _apply(settings: _native.Settings, name: str, given: object) -> None:
    value_name, repeats = _FORMS[name]
    if not value_name and not isinstance(given, bool):
        raise wrong_type(name, "True or False", given)
    is_list = repeats and isinstance(given, Sequence) and not isinstance(given, str | bytes)
    for value in given if is_list and isinstance(given, Sequence) else [given]:
        argument = _argument(name, value) if value_name else b""
        try:
            if value_name or value:
                settings.apply(name.replace("_", "-"), argument)
        except ValueError as failure:
            raise ValueError(f"{name}={value!r}: {in_keywords(str(failure))}") from None


def to_settings(options: Mapping[str, object]) -> _native.Settings:
    """Takes those of the options that the command has. None stands for the default."""
    settings = _native.Settings()
    for name, value in options.items():
        if value is not None and name in _FORMS:
            _apply(settings, name, value)
    return settings


def blame(options: Mapping[str, object], failure: ValueError) -> ValueError:
    """The library has refused the options as a whole. This names the one that it refuses alone, if there is one."""
    for name, value in options.items():
        try:
            to_settings({name: value}).check()
        except ValueError as own:
            return ValueError(f"{name}={value!r}: {in_keywords(str(own))}")
    return ValueError(in_keywords(str(failure)))


def to_checked_settings(options: Mapping[str, object]) -> _native.Settings:
    settings = to_settings(options)
    try:
        settings.check()
    except ValueError as failure:
        raise blame(options, failure) from None
    return settings


def has_default_rules(options: Mapping[str, object]) -> bool:
    """Whether one JSON value that is valid by default is valid under these options too."""
    return all(
        value is None
        or value is False
        or name in ("threads", "max_errors", "fail_fast", "temp_dir")
        or (name == "input" and value in ("auto", "json"))
        for name, value in options.items()
    )


def with_threads(options: Mapping[str, Any]) -> Mapping[str, Any]:
    return options if options.get("threads") is not None else {**options, "threads": _native.default_thread_count()}
