"""Checks huge JSON arrays and NDJSON against JSON Schema, as they stream."""

from sluice._native import VERSION as _VERSION
from sluice._options import CheckOptions, CompileOptions, Options
from sluice._results import Error, FaultGroup, Report, SchemaError, SluiceWarning
from sluice._run import Validator
from sluice._schema import Schema, compile, compile_file

__version__: str = _VERSION

__all__ = [
    "CheckOptions",
    "CompileOptions",
    "Error",
    "FaultGroup",
    "Options",
    "Report",
    "Schema",
    "SchemaError",
    "SluiceWarning",
    "Validator",
    "compile",
    "compile_file",
]
