"""`validate_column`, in batches and in streams."""

import pyarrow
import pytest
from cluster import RULES

from sluice.spark import validate_column

CELLS = ['{"id": 1}', None, '{"n": 0, "é": []}', "", "[1, 1]", '{"id": 1, "tags": [{"a": 1}]}']


@pytest.mark.parametrize("kind", ["string", "binary"])
def test_cells_get_the_errors_of_one_machine(spark, kind):
    frame = spark.createDataFrame([(cell,) for cell in CELLS], "body: string")
    checked = frame.withColumn("check", validate_column(RULES, frame.body.cast(kind), unique=True))
    expected = RULES.validate_column(pyarrow.array(CELLS), unique=True).to_pylist()
    assert [row.asDict(recursive=True)["check"] for row in checked.collect()] == expected
    assert [cell and cell["valid"] for cell in expected] == [True, None, False, False, False, False]


def test_a_bad_option_is_refused_at_once(spark):
    with pytest.raises(ValueError, match="unique_by"):
        validate_column(RULES, "body", unique_by="id")


def test_structured_streaming(spark, tmp_path):
    (source := tmp_path / "in").mkdir()
    (source / "a.txt").write_text('{"id": 1}\n{}\n')
    (source / "b.txt").write_text('{"id": 2, "n": 0}\n')
    lines = spark.readStream.option("maxFilesPerTrigger", 1).text(str(source))
    bad = lines.withColumn("check", validate_column(RULES, "value")).where("not check.valid").select("check.errors.code")
    writer = bad.writeStream.format("memory").queryName("bad").option("checkpointLocation", str(tmp_path / "state"))
    query = writer.trigger(availableNow=True).start()
    assert query.awaitTermination(120)
    assert sorted(row.code for row in spark.table("bad").collect()) == [["minimum"], ["required"]]
