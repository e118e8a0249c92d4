import array
import io
import re
import subprocess

import pyarrow
import pytest

import sluice
from support import COMMAND, FAULTY


def ways_in(rules):
    return [
        lambda **options: rules.validate(b"1", **options),
        lambda **options: rules.validate_files(FAULTY, **options),
        lambda **options: rules.is_valid(b"1", **options),
        lambda **options: rules.iter_errors(b"1", **options),
        lambda **options: rules.validator(**options),
        lambda **options: rules.validate_column(pyarrow.array([], pyarrow.string()), **options),
    ]


@pytest.mark.parametrize(
    ("name", "value", "kind"),
    [
        ("eech", True, TypeError),
        ("each", "no", TypeError),
        ("each", 0, TypeError),
        ("unique_by", "id", ValueError),
        ("unique_by", ["/a", 1], TypeError),
        ("unique_by", {"/a"}, TypeError),
        ("ordered_by", ["ts"], ValueError),
        ("at", "rows", ValueError),
        ("records", "$..a", ValueError),
        ("input", "csv", ValueError),
        ("input", ["json"], TypeError),
        ("encoding", "klingon", ValueError),
        ("engine", 1, TypeError),
        ("threads", 0, ValueError),
        ("threads", 1025, ValueError),
        ("threads", "2", TypeError),
        ("threads", True, TypeError),
        ("max_errors", -1, ValueError),
        ("max_errors", 1.5, TypeError),
        ("max_items", 2**64, ValueError),
        ("memory", "lots", ValueError),
        ("memory", 1e9, TypeError),
        ("temp_dir", "/no/such/folder", ValueError),
        ("temp_dir", "/tmp\0", ValueError),
        ("temp_dir", 3, TypeError),
        ("progress", 3, TypeError),
        ("on_error", [], TypeError),
        ("valid_out", 3, TypeError),
        ("valid_out", io.StringIO(), TypeError),
        ("name", 3, TypeError),
        ("assert_formats", True, TypeError),
        ("dialect", "7", TypeError),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_option_is_named_at_once(integers, name, value, kind):
    for call in ways_in(integers):
        with pytest.raises(kind, match=name) as caught:
            call(**{name: value})
        assert "--" not in str(caught.value)


@pytest.mark.parametrize("options", [{"each": True, "as_array": True}, {"at": "/a", "input": "ndjson"}])
def test_options_that_exclude_each_other(integers, options):
    for call in ways_in(integers):
        with pytest.raises(ValueError, match=".*".join(options)):
            call(**options)


@pytest.mark.parametrize(
    ("name", "value", "kind"),
    [("dialect", 5, ValueError), ("ref", 5, TypeError), ("ref", {5: {}}, TypeError), ("ref", "urn:a=/no/such", ValueError),
     ("base_uri", 5, TypeError), ("assert_formats", "yes", TypeError), ("each", True, TypeError)],
)
def test_a_bad_option_of_compiling_is_named(name, value, kind):
    with pytest.raises(kind, match=name):
        sluice.compile({}, **{name: value})


def test_a_near_name_is_suggested(integers):
    with pytest.raises(TypeError, match="did you mean 'unique_by'"):
        integers.validate(b"1", uniqueby="/id")


def test_none_and_false_are_the_defaults(orders):
    assert orders.validate(FAULTY, **dict.fromkeys(sluice.Options.__annotations__)) == orders.validate(FAULTY, each=False)


def test_the_typed_keywords_are_the_commands_options():
    usage = subprocess.run([COMMAND, "validate", "--help"], capture_output=True, text=True).stdout
    flags = {flag.replace("-", "_") for flag in re.findall(r"^\s+(?:-\w,\s*)?--([a-z-]+)", usage, re.MULTILINE)}
    typed = {*sluice.Options.__annotations__, *sluice.CompileOptions.__annotations__}
    assert flags - typed == {"help", "output", "quiet", "stats"}
    assert typed - flags == {"base_uri", "on_error", "progress"}


@pytest.mark.parametrize("data", [{"id": 1}, {}, [{"id": 1}], [1], 1, 1.5, None, True, {"1"}, array.array("i", [49]), iter([{}])])
def test_parsed_data_is_refused(integers, data):
    with pytest.raises(TypeError, match="pass JSON text"):
        integers.is_valid(data)


def test_a_dict_is_refused_everywhere(integers):
    for call in (integers.validate, integers.iter_errors, integers.validator().write):
        with pytest.raises(TypeError, match="pass JSON text.*not dict"):
            call({"id": 1})


@pytest.mark.parametrize("view", [dict.keys, dict.values])
def test_a_dicts_names_and_values_are_no_chunks(integers, view):
    with pytest.raises(TypeError, match="pass JSON text"):
        integers.validate(view({"1": "2"}))


@pytest.mark.parametrize("paths", [None, 3, [1], {"a.json": 1}, io.BytesIO(b"{}")])
def test_what_is_no_path_is_refused(integers, paths):
    with pytest.raises(TypeError, match="paths must be a path or a list of paths"):
        integers.validate_files(paths)


def test_other_mistakes(integers):
    async def upload():
        yield b"1"

    with pytest.raises(TypeError, match="validator"):
        integers.validate(upload())
    with pytest.raises(ValueError, match="paths is empty"):
        integers.validate_files([])
    with pytest.raises(TypeError, match="encoding"):
        integers.is_valid('"é"', encoding="latin1")
