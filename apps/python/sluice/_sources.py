"""Schemas as Python holds them, turned into text for the compiler."""

import json
import math
import os
import pathlib
from collections.abc import Callable, Mapping, Sequence
from decimal import Decimal
from typing import Any
from urllib.parse import unquote, urljoin

from sluice._options import wrong_type
from sluice._results import SchemaError

Resolver = Callable[[str], object]


class _NotJson(Exception):
    def __init__(self, cause: str) -> None:
        self.cause = cause
        self.pointer = ""


def _scalar_text(value: object) -> str:
    if value is None or isinstance(value, str | bool):
        return json.dumps(value)
    if isinstance(value, int):
        return str(Decimal(value))  # `str` refuses an int of many digits.
    if isinstance(value, float) and math.isfinite(value):
        return float.__repr__(value)
    if isinstance(value, Decimal) and value.is_finite():
        return str(value)
    if isinstance(value, float | Decimal):
        raise _NotJson(f"{value} is not a JSON number")
    raise _NotJson(f"{type(value).__name__} is not JSON")


def _append_json(value: object, out: list[str]) -> None:
    """As `json.dumps` would, but it has no way to write a `Decimal` as a number."""
    if not isinstance(value, Mapping | list | tuple):
        return out.append(_scalar_text(value))
    is_object = isinstance(value, Mapping)
    out.append("{" if is_object else "[")
    for index, (key, item) in enumerate(value.items() if isinstance(value, Mapping) else enumerate(value)):
        name = key if isinstance(key, str) else _scalar_text(key)
        out.append((", " if index else "") + (json.dumps(name) + ": " if is_object else ""))
        try:
            _append_json(item, out)
        except _NotJson as failure:
            failure.pointer = "/" + name.replace("~", "~0").replace("/", "~1") + failure.pointer
            raise
    out.append("}" if is_object else "]")


def schema_text(schema: object, name: str = "schema") -> str | bytes:
    if isinstance(schema, str | bytes):
        return schema
    if isinstance(schema, bytearray | memoryview):
        return bytes(schema)
    out: list[str] = []
    try:
        _append_json(schema, out)
    except _NotJson as failure:
        raise SchemaError(f"{name}: #{failure.pointer}: {failure.cause}") from None
    except RecursionError:
        raise SchemaError(f"{name}: it nests too deeply, or contains itself; use $ref for that") from None
    return "".join(out)


def _spellings(uri: str) -> tuple[str, str]:
    """The URI itself, and a loose form that survives the compiler's normalising, but that other URIs may share."""
    return uri.removesuffix("#"), unquote(uri).rstrip("#/")


class References:
    """The option `ref`: the paths, which the command has too, and the mappings and functions, which it has not."""

    def __init__(self, given: object, base_uri: str) -> None:
        self.paths: list[Any] = []
        self._base_uri = base_uri
        self._schemas: dict[str, object] = {}
        self._loosely: dict[str, object] = {}
        self._resolvers: list[Resolver] = []
        is_list = isinstance(given, Sequence) and not isinstance(given, str | bytes)
        for source in given if is_list and isinstance(given, Sequence) else [] if given is None else [given]:
            if isinstance(source, Mapping):
                self._add_mapping(source)
            elif callable(source):
                self._resolvers.append(source)
            elif isinstance(source, str | bytes | os.PathLike):
                self.paths.append(source)
            else:
                raise wrong_type("ref", "a path, a mapping, a function or a list of them", source)

    def _add_mapping(self, schemas: Mapping[object, object]) -> None:
        for uri, schema in schemas.items():
            if not isinstance(uri, str):
                raise wrong_type("a key of ref", "a URI as a str", uri)
            if isinstance(schema, os.PathLike) and os.path.isdir(schema):
                self.paths.append(f"{uri}={os.fsdecode(schema)}")
                continue
            for exact, loose in map(_spellings, (uri, urljoin(self._base_uri, uri))):
                self._schemas[exact] = self._loosely[loose] = schema
            if isinstance(schema, Mapping) and isinstance(own_id := schema.get("$id"), str):
                exact, loose = _spellings(own_id)
                self._schemas.setdefault(exact, schema)
                self._loosely.setdefault(loose, schema)

    @property
    def resolver(self) -> Callable[[str], str | bytes | None] | None:
        return self._resolve if self._schemas or self._resolvers else None

    def _resolve(self, uri: str) -> str | bytes | None:
        exact, loose = _spellings(uri)
        found = self._schemas.get(exact, self._loosely.get(loose))
        for resolver in self._resolvers:
            found = resolver(uri) if found is None else found
        if isinstance(found, os.PathLike):
            return pathlib.Path(found).read_bytes()
        return None if found is None else schema_text(found, uri)
