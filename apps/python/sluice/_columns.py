"""Columns of JSON text, through Arrow's PyCapsule interface."""

import sys
from collections.abc import Mapping
from typing import Any, Protocol

from sluice import _native, _options
from sluice._results import warn


class ArrowArray(Protocol):
    def __arrow_c_array__(self, requested_schema: Any = None) -> tuple[object, object]: ...


class ArrowStream(Protocol):
    def __arrow_c_stream__(self, requested_schema: Any = None) -> object: ...


def _capsules(column: Any) -> object:
    if hasattr(column, "__arrow_c_array__"):
        return column.__arrow_c_array__()
    if hasattr(column, "__arrow_c_stream__"):
        return column.__arrow_c_stream__()
    pandas = sys.modules.get("pandas")
    if pandas and isinstance(column, pandas.Series):  # Before pandas 3, a Series has no capsule of its own.
        import pyarrow

        return _capsules(pyarrow.array(column))
    raise _options.wrong_type("the column", "an Arrow array of JSON text, such as one from pyarrow or Polars", column)


def _like(column: Any, result: _native.Column) -> Any:
    """The result in the library that the column came from, which is then imported already."""
    pyarrow, polars, pandas = map(sys.modules.get, ("pyarrow", "polars", "pandas"))
    if pyarrow and isinstance(column, pyarrow.Array):
        return pyarrow.array(result)
    if pyarrow and isinstance(column, pyarrow.ChunkedArray):
        return pyarrow.chunked_array([pyarrow.array(result)])
    if polars and isinstance(column, polars.Series):
        return polars.Series(result).alias(column.name)
    if pyarrow and pandas and isinstance(column, pandas.Series):
        return pandas.Series(pandas.arrays.ArrowExtensionArray(pyarrow.array(result)), column.index, name=column.name)
    return result


def validate_column(rules: _native.Schema, column: object, options: Mapping[str, Any]) -> Any:
    _options.require_known(options, _options.CHECK_NAMES)
    options = {**_options.with_threads(options), "input": options.get("input") or "json"}
    settings = _options.to_checked_settings(options)
    warnings: list[str] = []
    result = _native.validate_column(rules, settings, _options.has_default_rules(options), _capsules(column), warnings)
    warn(warnings)
    return _like(column, result)
