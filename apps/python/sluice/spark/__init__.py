"""Sluice on Apache Spark, with the same answer as on one machine. It needs the extra `sluice-json[spark]`."""

import importlib.util

if _missing := [name for name in ("pyspark", "pyarrow") if importlib.util.find_spec(name) is None]:
    raise ModuleNotFoundError(
        f"sluice.spark needs {' and '.join(_missing)}; install Sluice with its extra, as sluice-json[spark]", name=_missing[0]
    )

from sluice.spark._columns import validate_column
from sluice.spark._driver import validate_files
from sluice.spark._results import Result, Summary

__all__ = ["Result", "Summary", "validate_column", "validate_files"]
