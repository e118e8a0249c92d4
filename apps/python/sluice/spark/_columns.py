"""`validate_column`: `Schema.validate_column` as a function of DataFrames."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import pyarrow

from sluice import _options
from sluice._options import CheckOptions
from sluice._schema import Schema

if TYPE_CHECKING:
    from pyspark.sql import Column
    from typing_extensions import Unpack


def validate_column(rules: Schema, column: Column | str, **options: Unpack[CheckOptions]) -> Column:
    """Checks each cell of a string or binary column as one JSON document, in a batch or a streaming query.

    Returns a column of `struct<valid, errors: array<struct>>`, null where the cell is. The options are those of
    `Schema.validate_column`, and hold inside each cell.
    """
    from pyspark.sql.pandas.functions import arrow_udf
    from pyspark.sql.pandas.types import from_arrow_type

    if not isinstance(rules, Schema):
        raise _options.wrong_type("rules", "a Schema from sluice.compile or sluice.compile_file", rules)
    chosen: dict[str, Any] = {**options, "threads": options.get("threads") or 1}  # Spark runs a task on each core.
    # This also raises for a bad option here, and not in each task.
    result_type = rules.validate_column(pyarrow.array([], pyarrow.string()), **chosen).type

    def sluice(cells: pyarrow.Array) -> pyarrow.Array:  # Query plans show its name.
        return rules.validate_column(cells, **chosen)

    to_function: Any = arrow_udf  # Its stubs have no overload for a struct.
    checked: Column = to_function(sluice, from_arrow_type(result_type))(column)
    return checked
