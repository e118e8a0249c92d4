"""Other people's suites, through the binding."""

import json
import pickle
from decimal import Decimal

import pyarrow
import pytest

import sluice
from sluice._sources import schema_text

pytestmark = pytest.mark.filterwarnings("ignore::sluice.SluiceWarning")
DRAFTS = {"draft4": 4, "draft6": 6, "draft7": 7, "draft2019-09": "2019-09", "draft2020-12": "2020-12"}


@pytest.mark.parametrize("draft", DRAFTS)
@pytest.mark.parametrize(("part", "least"), [("", 600), ("optional", 50), ("optional/format", 100)])
def test_official_suite(suites, draft, part, least):
    count = 0
    for file in sorted((suites / "json-schema/tests" / draft / part).glob("*.json")):
        if part and file.name == "content.json":
            continue
        for group in json.loads(file.read_bytes(), parse_float=Decimal):
            rules = sluice.compile(
                group["schema"],
                dialect=DRAFTS[draft],
                assert_formats=part == "optional/format",
                ref={"http://localhost:1234/": suites / "json-schema/remotes"},
            )
            copy = pickle.loads(pickle.dumps(rules))
            texts = [schema_text([test["data"]])[1:-1] for test in group["tests"]]
            column = rules.validate_column(pyarrow.array(texts)).to_pylist()
            for test, text, cell in zip(group["tests"], texts, column, strict=True):
                place = (file.name, group["description"], test["description"])
                report = rules.validate(text)
                assert (report.valid, rules.is_valid(text), cell["valid"]) == (test["valid"],) * 3, place
                assert copy.validate(text) == report, place
                assert cell["errors"] == [error._asdict() for error in report.errors], place
                count += 1
    assert count >= least
