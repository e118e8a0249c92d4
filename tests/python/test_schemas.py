import copy
import datetime
import gzip
import json
import pickle
import shutil
import types
import warnings
from decimal import Decimal

import pytest

import sluice
from support import DATASETS, run_script


@pytest.mark.parametrize(
    "schema",
    [{"required": ["id"]}, '{"required": ["id"]}', b'{"required": ["id"]}', "required: [id]",
     types.MappingProxyType({"required": ("id",)})],
)
def test_forms_of_a_schema(schema):
    rules = sluice.compile(schema)
    assert (rules.is_valid('{"id": 1}'), rules.is_valid("{}")) == (True, False)


def test_boolean_schemas():
    assert (sluice.compile(True).is_valid("1"), sluice.compile(False).is_valid("1")) == (True, False)


@pytest.mark.parametrize(
    ("schema", "valid", "invalid"),
    [
        ({"maximum": 2**64 + 1}, "18446744073709551617", "18446744073709551618"),
        ({"const": 10**5000 + 1}, "1" + "0" * 4999 + "1", "1" + "0" * 5000),
        ({"maximum": Decimal("0." + "1" * 40)}, "0." + "1" * 40, "0." + "1" * 41),
        ({"minimum": Decimal("1E+400")}, "1e400", "9e399"),
        ({"multipleOf": 0.01}, "19.99", "19.999"),
        ({"enum": [True, None]}, "true", "1"),
        ({"properties": {200: False, "é😀": True}}, '{"é😀": 1}', '{"200": 1}'),
    ],
    ids=range(7),
)
def test_values_stay_exact(schema, valid, invalid):
    rules = sluice.compile(schema)
    assert (rules.is_valid(valid), rules.is_valid(invalid)) == (True, False)


def endless():
    schema = {}
    schema["not"] = schema
    return schema


@pytest.mark.parametrize(
    ("schema", "message"),
    [
        ({"type": "text"}, "#/type"),
        ("{", "not JSON"),
        ([], "object"),
        (None, "object"),
        ({"$ref": "https://example.com/absent"}, "cannot find the schema"),
        ({"properties": {"a/b": {"maximum": float("inf")}}}, "#/properties/a~1b/maximum: inf is not a JSON number"),
        ({"minimum": Decimal("NaN")}, "NaN is not a JSON number"),
        ({"enum": [1, datetime.date(2020, 1, 1)]}, "#/enum/1: date is not JSON"),
        (endless(), "contains itself"),
    ],
    ids=range(9),
)
def test_a_bad_schema(schema, message):
    with pytest.raises(sluice.SchemaError, match=message) as caught:
        sluice.compile(schema)
    assert str(pickle.loads(pickle.dumps(caught.value))) == str(caught.value)


def test_files(tmp_path):
    with pytest.raises(sluice.SchemaError, match="absent.json: No such file"):
        sluice.compile_file(tmp_path / "absent.json")
    with pytest.raises(TypeError, match="compile_file"):
        sluice.compile(DATASETS / "order.schema.json")
    with pytest.raises(ValueError, match="zero byte"):
        sluice.compile_file(f"{DATASETS}/order.schema.json\0")


def test_a_warning_is_given_once_at_the_callers_line():
    with pytest.warns(sluice.SluiceWarning, match="requierd") as caught:
        rules = sluice.compile({"type": "object", "requierd": ["id"]})
    assert [warning.filename for warning in caught] == [__file__]
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        pickle.loads(pickle.dumps(rules))


URI = "https://example.com/schemas/qty.json"
QTY = {"$id": URI, "minimum": 1}


@pytest.mark.parametrize(
    "make_ref",
    [
        lambda folder: folder / "qty.json",
        lambda folder: str(folder),
        lambda folder: [f"https://example.com/schemas/={folder}"],
        lambda folder: {"https://example.com/schemas/": folder},
        lambda folder: {URI: folder / "qty.json"},
        lambda folder: {URI + "#": {"minimum": 1}},
        lambda folder: {URI: json.dumps(QTY)},
        lambda folder: {"any name": QTY},
        lambda folder: [{}, lambda uri: None, {URI: QTY}.get],
    ],
)
def test_references(tmp_path, make_ref):
    (tmp_path / "qty.json").write_text(json.dumps(QTY))
    rules = sluice.compile({"items": {"$ref": URI}}, ref=make_ref(tmp_path))
    errors = rules.validate("[1, 0]").errors
    assert [(error.pointer, error.code) for error in errors] == [("/1", "minimum")]
    (tmp_path / "qty.json").unlink()
    assert pickle.loads(pickle.dumps(rules)).validate("[1, 0]").errors == errors


def test_relative_names_in_a_mapping(tmp_path):
    (tmp_path / "main.json").write_text('{"$ref": "my part.json"}')
    ref = {"my part.json": False}
    assert not sluice.compile_file(tmp_path / "main.json", ref=ref).is_valid("1")
    assert not sluice.compile({"$ref": "my part.json"}, ref=ref).is_valid("1")
    assert not sluice.compile({"$id": "https://example.com/a", "$ref": "my part.json"}, ref=ref).is_valid("1")


@pytest.mark.parametrize("uris", [("https://example.com/a", "https://example.com/a/"), ("urn:a%2Fb", "urn:a/b")])
def test_uris_that_look_alike_keep_their_own_schemas(uris):
    ref = {uri: {"const": number} for number, uri in enumerate(uris)}
    for number, uri in enumerate(uris):
        rules = sluice.compile({"$ref": uri}, ref=ref)
        assert [rules.is_valid("0"), rules.is_valid("1")] == [number == 0, number == 1]


def test_a_base_uri_lets_a_dict_refer_to_files_beside_it(tmp_path):
    (tmp_path / "qty.json").write_text('{"minimum": 1}')
    rules = sluice.compile({"$ref": "qty.json"}, base_uri=f"{tmp_path.as_uri()}/")
    assert [rules.is_valid("0"), rules.is_valid("1")] == [False, True]


def test_a_resolvers_exception_comes_back():
    failure = KeyError("mine")

    def resolve(uri):
        raise failure

    with pytest.raises(KeyError) as caught:
        sluice.compile({"$ref": URI}, ref=resolve)
    assert caught.value is failure


def test_a_pickle_needs_none_of_the_files(tmp_path):
    folder = tmp_path / "schemas"
    (folder / "common").mkdir(parents=True)
    (folder / "ids").mkdir()
    (folder / "api.yaml").write_text(
        "$schema: urn:example:meta\n"
        "definitions:\n"
        "  Order:\n"
        "    properties:\n"
        "      day: {format: date}\n"
        "      qty: {$ref: 'common/qty.json.gz'}\n"
        "      tag: {$ref: 'urn:example:inner'}\n"
        "      listed: {$ref: 'urn:example:listed-inner'}\n"
    )
    (folder / "common/qty.json.gz").write_bytes(gzip.compress(b'{"$ref": "../least.json"}'))
    (folder / "least.json").write_text('{"minimum": 1}', encoding="utf-16")
    (folder / "ids/outer.json").write_text('{"definitions": {"a": {"$id": "urn:example:inner", "type": "string"}}}')
    (folder / "ids/unused.json").write_text('{"$id": "urn:example:unused", "title": "left out"}')
    (folder / "listed.json").write_text('{"definitions": {"a": {"$id": "urn:example:listed-inner", "const": 1}}}')
    rules = sluice.compile_file(
        f"{folder}/api.yaml#/definitions/Order", ref=[folder / "ids", folder / "listed.json"], dialect=7, assert_formats=True
    )
    data = '{"day": "x", "qty": 0, "tag": 1, "listed": 2}'
    report = rules.validate(data)
    assert [error.code for error in report.errors] == ["format", "minimum", "invalid_type", "const"]
    pickled = pickle.dumps((rules, report))
    assert b"left out" not in pickled
    (tmp_path / "pickle").write_bytes(pickled)
    shutil.rmtree(folder)
    script = """if True:
        import pickle, sys
        rules, report = pickle.load(open(sys.argv[1], "rb"))
        print(rules.validate(sys.argv[2]) == report == pickle.loads(pickle.dumps(rules)).validate(sys.argv[2]))
    """
    assert run_script(script, tmp_path / "pickle", data, cwd="/") == "True\n"


def test_a_damaged_pickle_is_refused(orders):
    restore, (bundle, description) = orders.__reduce__()
    for damaged in [bundle[:size] for size in range(0, len(bundle), 13)] + [bundle + b"0", bundle.replace(b"file:", b"elif:", 1)]:
        with pytest.raises(sluice.SchemaError, match="damaged"):
            restore(damaged, description)


def test_a_schema_is_immutable():
    source = {"required": ["id"]}
    rules = sluice.compile(source)
    source["required"].clear()
    assert not rules.is_valid("{}")
    assert copy.deepcopy(rules) is rules
    assert repr(rules) == '<Schema {"required": ["id"]}>'
    with pytest.raises(AttributeError):
        rules.name = "x"
