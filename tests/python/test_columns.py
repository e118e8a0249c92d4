import gc
import random

import pandas
import polars
import pyarrow
import pytest

import sluice
from support import FAULTY, run_script

CELLS = [
    *FAULTY.read_text().splitlines(), None, "", " ", "{}", "[1, 1]", '{\n "id": 1\n}\n', '{"é": "😀"}', None, "{}\n{}", "nul\0"
]
pytestmark = pytest.mark.filterwarnings("ignore:the schema .* pass unchecked", "ignore:the schema describes objects")
TYPES = ["string", "large_string", "string_view", "binary", "large_binary", "binary_view"]


def expected_of(rules, cells, **options):
    reports = [None if cell is None else rules.validate(cell, **{"input": "json", **options}) for cell in cells]
    return [
        None if report is None else {"valid": report.valid, "errors": [error._asdict() for error in report.errors]}
        for report in reports
    ]


@pytest.mark.parametrize("kind", TYPES)
def test_pyarrow(orders, kind):
    column = pyarrow.array(CELLS, getattr(pyarrow, kind)())
    expected = expected_of(orders, CELLS)
    result = orders.validate_column(column)
    result.validate(full=True)
    assert isinstance(result, pyarrow.StructArray)
    assert result.to_pylist() == expected
    assert result.field("valid").to_pylist() == [cell and cell["valid"] for cell in expected]
    for start in (1, 9, 21, len(CELLS)):
        assert orders.validate_column(column[start:]).to_pylist() == expected[start:]
    chunked = pyarrow.chunked_array([column[:0], column[3:22], column[:0], column[19:], column] * 50)
    result = orders.validate_column(chunked[2:], threads=3)
    assert isinstance(result, pyarrow.ChunkedArray)
    assert result.to_pylist() == ((expected[3:22] + expected[19:] + expected) * 50)[2:]


@pytest.mark.parametrize("kind", [polars.String, polars.Binary])
def test_polars(orders, kind):
    column = polars.Series("body", CELLS).cast(kind)
    column = polars.concat([column[3:], column], rechunk=False)
    result = orders.validate_column(column)
    assert (type(result), result.name) == (polars.Series, "body")
    assert result.to_list() == expected_of(orders, CELLS[3:] + CELLS)
    assert orders.validate_column(column[:0]).dtype == result.dtype


def test_pandas(integers):
    frame = pandas.DataFrame({"body": ["1", "x", None]}, index=[7, 5, 3])
    frame["check"] = integers.validate_column(frame["body"])
    assert frame["check"].struct.field("valid").tolist() == [True, False, pandas.NA]


@pytest.mark.parametrize("make", [pyarrow.array, lambda cells: pyarrow.chunked_array([cells]), polars.Series, pandas.Series])
def test_a_column_is_not_joined_into_one_text(integers, make):
    for call in (integers.validate, integers.is_valid, integers.iter_errors):
        with pytest.raises(TypeError, match="call validate_column"):
            call(make(["-", "1"]))


@pytest.mark.parametrize("make", [pyarrow.table, polars.DataFrame, pandas.DataFrame])
def test_a_table_is_not_judged_by_its_names(integers, make):
    with pytest.raises(TypeError, match="call validate_column"):
        integers.validate(make({"1": ["oops"]}))


def test_any_other_library(integers):
    class Other:
        def __arrow_c_stream__(self, requested_schema=None):
            return pyarrow.chunked_array([["1"], ["x"]]).__arrow_c_stream__()

    result = integers.validate_column(Other())
    first, codes = pyarrow.array(result), pyarrow.array(result).field("errors").flatten().field("code")
    del result
    gc.collect()
    assert (first.field("valid").to_pylist(), codes.to_pylist()) == ([True, False], ["syntax"])


def test_columns_without_text(integers):
    assert integers.validate_column(pyarrow.nulls(3)).to_pylist() == [None] * 3
    empty = integers.validate_column(pyarrow.chunked_array([], pyarrow.string()))
    assert len(empty) == 0
    assert [field.name for field in empty.type["errors"].type.value_type] == list(sluice.Error._fields)


@pytest.mark.parametrize(
    ("column", "message"),
    [(pyarrow.array([1]), "JSON text"), (pyarrow.array(["1"]).dictionary_encode(), "cast it"),
     (pyarrow.table({"a": ["1"]}), "one column"), (["1"], "Arrow")],
)
def test_what_is_no_column_of_text(integers, column, message):
    with pytest.raises(TypeError, match=message):
        integers.validate_column(column)


@pytest.mark.parametrize(
    "options",
    [{"max_errors": 1}, {"max_errors": 0}, {"fail_fast": True}, {"each": True}, {"unique": True}, {"input": "ndjson"},
     {"max_depth": 1}, {"max_input_size": 100}, {"engine": "events"}, {"min_items": 2}],
)
def test_options_apply_to_each_cell(orders, options):
    assert orders.validate_column(pyarrow.array(CELLS), **options).to_pylist() == expected_of(orders, CELLS, **options)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("schema", [True, {"type": ["integer", "array"], "items": {"type": "integer"}}])
def test_a_cell_is_judged_apart_from_its_neighbours(schema, seed):
    chance = random.Random(seed)
    odd = [b"", b"\n", b"1\n2", b"1\n\n2\n3", b"[1,", b"2]", b"[\n1]", b"\n1", b"1\r\n", b"1 2", b"1,", b'"', b"\xff",
           b"1\0", None, b"\xef\xbb\xbf1", b"\x1e1\n", b'{"a":"\xe2\x82"}', b"[" + b"1," * 9000 + b"1]",
           b"[" * 1025 + b"]" * 1025]
    cells = [chance.choice(odd) if chance.random() < 0.9 / 4**seed else b"[12]" for _ in range(3000)]
    rules = sluice.compile(schema)
    expected = expected_of(rules, cells)
    assert rules.validate_column(pyarrow.array(cells), threads=1).to_pylist() == expected
    texts = [(cell, wanted["valid"]) for cell, wanted in zip(cells, expected, strict=True) if wanted]
    assert [(cell, rules.is_valid(cell, input="json")) for cell, _ in texts] == texts


def test_the_input_is_released(integers):
    before = pyarrow.total_allocated_bytes()
    for make in (pyarrow.array, lambda cells: pyarrow.chunked_array([cells, cells])):
        assert len(integers.validate_column(make(["1"] * 1000))) >= 1000
    assert pyarrow.total_allocated_bytes() <= before


def test_the_input_is_not_copied_and_all_threads_work():
    script = """if True:
        import os, resource, threading, pyarrow, sluice
        def peak_mib():
            return int(open("/proc/self/status").read().split("VmHWM:")[1].split()[0]) // 1024
        rules = sluice.compile({"type": "string"})
        column = pyarrow.chunked_array([pyarrow.array(['"' + "a" * 2000 + '"'] * 1000)] * 1000)
        before, threads, results = peak_mib(), set(), []
        known = set(os.listdir("/proc/self/task"))
        caller = threading.Thread(target=lambda: results.append(rules.validate_column(column, threads=3)))
        caller.start()
        while caller.is_alive():
            threads.update(os.listdir("/proc/self/task"))
        print(len(results[0]), len(threads - known) >= 1 + 3, peak_mib() - before < 100)
    """
    assert run_script(script) == "1000000 True True\n"


@pytest.mark.parametrize("kind", TYPES)
def test_strings_are_utf8_and_bytes_may_be_anything(integers, kind):
    column = pyarrow.array([b"1\0"], pyarrow.binary()).cast(kind)
    assert integers.validate_column(column).field("valid").to_pylist() == ["binary" in kind]


def test_a_series_with_no_capsule_as_before_pandas_3(integers, monkeypatch):
    monkeypatch.delattr(pandas.Series, "__arrow_c_stream__", raising=False)
    series = pandas.Series(["1", "[]", None], dtype=object)
    assert integers.validate_column(series).struct.field("valid").tolist() == [True, False, pandas.NA]
