"""Every way in gives the command's errors and summary, field for field."""

import bz2
import gzip
import io
import json
import mmap
import os
import random
import subprocess
import zipfile

import pytest

import sluice
from support import COMMAND, DATASETS, FAULTY, ORDER_SCHEMA, command_output, cut, records_of

LINES = FAULTY.read_bytes()
PAGES = (DATASETS / "order-pages.json").read_bytes()
ARRAY = (DATASETS / "orders.json").read_bytes()

CASES = {
    "lines": (LINES, {}),
    "many lines": (LINES * 800, {"threads": 3}),
    "duplicates": (LINES * 3, {"unique_by": ["/id"], "ordered_by": ["/id:desc"], "max_items": 50}),
    "spilled": (b"".join(b'{"id":%d}\n' % (n % 4999) for n in range(5000)), {"unique": True, "memory": "1K"}),
    "first errors": (LINES, {"max_errors": 2}),
    "fail fast": (LINES, {"fail_fast": True, "input": "ndjson"}),
    "array": (ARRAY, {}),
    "each": (ARRAY.replace(b'"qty":1', b'"qty":0'), {"each": True, "min_items": 99}),
    "cut short": (ARRAY[:2000], {"each": True}),
    "records": (PAGES, {"records": ["$.*"]}),
    "arrays as lines": (b"[1,2]\n[3]\n[4]\n", {}),
    "pretty values": (b'{\n "id": 1\n}\n{\n "id": 2\n}\n', {}),
    "broken first line": (b'{"id": \n' + LINES, {}),
    "first line cut short": (b'{"id": {}\n' + LINES, {}),
    "empty": (b"", {}),
    "gzip": (gzip.compress(LINES * 300), {}),
    "damaged bzip2": (bz2.compress(LINES)[:-9], {}),
    "utf-16": (LINES.decode().encode("utf-16"), {}),
    "latin-1": ('{"id":"é"}\n'.encode("latin-1"), {"encoding": "latin1"}),
    "odd text": (b'{"id":"\\u0000\xe2\x80\xae","\xc3\xa9\\n":1}\n{"id":"\xe2\x82"}\nNaN\n', {}),
    "too deep": (b'{"id":[[[[1]]]]}\n{}\n', {"max_depth": 3}),
    "too long": (LINES, {"max_input_size": 1000}),
}


@pytest.mark.parametrize("case", CASES)
def test_each_way_in(orders, tmp_path, case):
    data, options = CASES[case]
    path = tmp_path / "data"
    path.write_bytes(data)
    expected = command_output(ORDER_SCHEMA, [path], **options)
    name = str(path)

    assert records_of(orders.validate_files([path], **options)) == expected
    assert records_of(orders.validate(path, **options)) == expected
    with path.open("rb") as file:
        assert records_of(orders.validate(file, **options)) == expected
    for whole in (data, bytearray(data), memoryview(data)):
        assert records_of(orders.validate(whole, name=name, **options)) == expected
        assert orders.is_valid(whole, **options) == expected[-1]["valid"]
    for size in (1, 7, 100) if len(data) < 10_000 else (4093, 100_000):
        assert records_of(orders.validate(cut(data, size), name=name, **options)) == expected
    for chunks in (data, io.BytesIO(data), data.splitlines(keepends=True)):
        assert [error.to_dict() for error in orders.iter_errors(chunks, name=name, **options)] == expected[:-1]
    with orders.validator(name=name, **options) as validator:
        for chunk in cut(data, 997):
            validator.write(chunk)
        assert records_of(validator.finish()) == expected


@pytest.mark.parametrize("seed", range(5))
def test_lazy_errors_at_random_cuts(orders, seed):
    chance = random.Random(seed)
    ends = sorted(chance.sample(range(len(LINES)), 40))
    chunks = [LINES[start:end] for start, end in zip([0, *ends], [*ends, None], strict=True)]
    assert list(orders.iter_errors(chunks, threads=1 + seed)) == orders.validate(LINES).errors


def test_text_in_other_forms(orders):
    expected = orders.validate(LINES)
    assert expected.error_count == 5
    with FAULTY.open("rb") as file, mmap.mmap(file.fileno(), 0, prot=mmap.PROT_READ) as mapped:
        assert orders.validate(mapped) == expected
    for form in (LINES.decode(), io.StringIO(LINES.decode()), cut(LINES.decode(), 9), [b"", LINES, b""]):
        assert orders.validate(form) == expected
    assert orders.validate(memoryview(bytes(byte for byte in LINES for _ in range(2)))[::2]) == expected
    assert [error.code for error in sluice.compile(True).validate('"\ud800"').errors] == ["syntax"]
    assert not sluice.compile(True).is_valid('"\ud800"')


def test_folders_archives_and_what_cannot_be_read(orders, tmp_path):
    (tmp_path / "day").mkdir()
    (tmp_path / "day" / os.fsdecode(b"caf\xe2\x82.ndjson")).write_bytes(LINES)
    (tmp_path / "day" / "notes.txt").write_text("no data")
    with zipfile.ZipFile(tmp_path / "old.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("a/b.ndjson", LINES)
    paths = [tmp_path / "day", os.fsencode(tmp_path / "missing.json"), str(tmp_path / "old.zip")]
    with pytest.warns(sluice.SluiceWarning, match="notes.txt") as caught:
        report = orders.validate_files(iter(paths), unique_by="/id")
    assert records_of(report) == command_output(ORDER_SCHEMA, paths, unique_by="/id")
    assert report.unchecked and not report
    assert report.warnings == [str(caught[0].message)]
    assert caught[0].filename == __file__


def test_an_error_prints_as_the_commands_line(orders):
    printed = subprocess.run([COMMAND, "validate", ORDER_SCHEMA, FAULTY], capture_output=True, text=True).stdout
    assert [str(error) for error in orders.validate_files(FAULTY).errors] == printed.splitlines()


@pytest.mark.parametrize("copies", [1, 1000])
def test_routing(orders, tmp_path, copies):
    source = tmp_path / "in.ndjson"
    source.write_bytes(LINES * copies)
    command_output(ORDER_SCHEMA, [source], valid_out=tmp_path / "valid", invalid_out=tmp_path / "invalid")
    expected = [(tmp_path / side).read_bytes() for side in ("valid", "invalid")]
    assert [text.count(b"\n") for text in expected] == [15 * copies, 5 * copies]

    orders.validate_files(source, valid_out=tmp_path / "a", invalid_out=str(tmp_path / "b"))
    assert [(tmp_path / side).read_bytes() for side in "ab"] == expected
    for data in (source, LINES * copies, cut(LINES * copies, 1000)):
        valid = io.BytesIO()
        orders.validate(data, valid_out=valid, invalid_out=tmp_path / "c")
        assert [valid.getvalue(), (tmp_path / "c").read_bytes()] == expected
    valid = io.BytesIO()
    assert len(list(orders.iter_errors(source, valid_out=valid, max_errors=1))) == 1
    assert valid.getvalue() == expected[0]


def test_an_output_never_overwrites_an_input(tmp_path):
    schema, data = tmp_path / "schema.json", tmp_path / "data.json"
    schema.write_text("true")
    data.write_text("1")
    rules = sluice.compile_file(schema)
    with data.open("rb") as file, data.open("ab") as appended:
        for source, output in ((data, data), (tmp_path, data), (file, data), (b"1", schema), (data, appended)):
            with pytest.raises(ValueError, match="is also an input"):
                rules.validate(source, valid_out=output)
    for same in (tmp_path / "out", io.BytesIO()):
        with pytest.raises(ValueError, match="valid_out and invalid_out must be different"):
            rules.validate(b"1", valid_out=same, invalid_out=same)
    with pytest.raises(TypeError):
        rules.validate({"a": 1}, valid_out=data)
    with pytest.raises(TypeError, match="invalid_out"):
        rules.validate(b"1", valid_out=data, invalid_out=3)
    assert (schema.read_text(), data.read_text()) == ("true", "1")


def test_an_output_that_fails(integers, tmp_path):
    with pytest.raises(FileNotFoundError, match="nowhere"):
        integers.validate(b"1", valid_out=tmp_path / "nowhere" / "out")
    with pytest.raises(OSError, match="No space"):
        integers.validate(b"1", valid_out="/dev/full")


def test_the_command_has_the_packages_version():
    assert subprocess.run([COMMAND, "--version"], capture_output=True, text=True).stdout == f"sluice {sluice.__version__}\n"


def test_records_are_json(orders):
    records = records_of(orders.validate(LINES))
    assert json.loads(json.dumps(records)) == records
