"""What `validate_files` gives back."""

from __future__ import annotations

import dataclasses
import functools
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from sluice._results import Error, FaultGroup, Report

if TYPE_CHECKING:
    from pyspark import RDD
    from pyspark.sql import DataFrame, SparkSession

_COLUMN_TYPES = {"line": "bigint", "column": "bigint", "offset": "bigint", "record": "bigint", "indices": "array<bigint>"}
_ERROR_TYPE = "struct<" + ", ".join(f"`{name}`: {_COLUMN_TYPES.get(name, 'string')}" for name in Error._fields) + ">"


@dataclasses.dataclass(frozen=True)
class Summary:
    """The counts of a `sluice.Report`. It is true if it is valid."""

    valid: bool
    complete: bool
    unchecked: bool
    records: int
    invalid_records: int
    errors: int
    bytes: int
    faults: list[FaultGroup]
    warnings: list[str]

    @classmethod
    def of(cls, totals: dict[str, Any]) -> Summary:
        report = Report(totals, [])
        counts = {field.name: getattr(report, field.name) for field in dataclasses.fields(cls)}
        return cls(**{**counts, "errors": report.error_count})

    @property
    def error_count(self) -> int:
        """`errors`, by its name in a `sluice.Report`."""
        return self.errors

    def to_dict(self) -> dict[str, Any]:
        """The summary that `sluice validate --output ndjson` prints."""
        totals = {**vars(self), "error_count": self.errors, "faults": map(dataclasses.astuple, self.faults)}
        return Report(totals, []).to_dict()

    def __bool__(self) -> bool:
        return self.valid


def _to_json_array(lines: bytes) -> tuple[str]:
    return (f"[{lines[:-1].decode().replace(chr(10), ',')}]",)


class Result:
    """The result of a job. It is true if it is valid."""

    def __init__(self, summary: Summary, spark: SparkSession, error_lines: Callable[[], RDD[bytes]]) -> None:
        self.summary = summary
        self._spark = spark
        self._error_lines = error_lines

    @functools.cached_property
    def errors(self) -> DataFrame:
        """A row for each error, in the command's order, up to `max_errors`. They lie on the executors' disks."""
        from pyspark.sql import functions

        blocks = self._spark.createDataFrame(self._error_lines().map(_to_json_array), "errors: string", verifySchema=False)
        strictly = {"mode": "FAILFAST", "maxStringLen": str(2**31 - 1)}
        rows = blocks.select(functions.inline(functions.from_json("errors", f"array<{_ERROR_TYPE}>", strictly)))
        return rows.withColumn("indices", functions.coalesce("indices", functions.array().cast(_COLUMN_TYPES["indices"])))

    @property
    def valid(self) -> bool:
        return self.summary.valid

    def __bool__(self) -> bool:
        return self.valid

    def __repr__(self) -> str:
        return f"<Result {self.summary}>"
