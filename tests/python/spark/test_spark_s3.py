"""S3, against a moto server on loopback."""

import gzip
import json
import logging
import random

import pyarrow.fs
import pytest
from cluster import RULES, by_command, clean_lines, errors_of, messy_lines, quietly

from sluice._options import to_settings
from sluice.spark._listing import Listing
from sluice.spark._storage import Stores


def objects_under(s3, prefix):
    keys = [found["Key"] for found in s3.list_objects_v2(Bucket="lake", Prefix=prefix).get("Contents", [])]
    return {key: s3.get_object(Bucket="lake", Key=key)["Body"].read() for key in keys}


def test_a_prefix_is_read_and_written_like_a_folder(spark, s3, tmp_path):
    chance = random.Random(3)
    files = {
        "a.ndjson": messy_lines(chance, 300),
        "a/b c+%20é.json.gz": gzip.compress(messy_lines(chance, 100, 280)),
        "a/small.json": b"{}",
        "a/part-0.json": b"",
        "_tmp/c.json": b"x",
        "notes.txt": b"x",
    }
    for name, content in files.items():
        (path := tmp_path / name).parent.mkdir(exist_ok=True)
        path.write_bytes(content)
        s3.put_object(Bucket="lake", Key=f"events/{name}", Body=content)
    s3.put_object(Bucket="lake", Key="good/old.ndjson", Body=b"1")
    options = {"unique_by": ["/id"], "ordered_by": ["/ts"]}
    sides = {"valid_out": "s3://lake/good/", "invalid_out": "s3://lake/bad"}

    with pytest.raises(FileExistsError):
        quietly(spark, RULES, ["s3://lake/events/"], **sides)
    result = quietly(spark, RULES, ["s3://lake/events/"], shard_size="4K", overwrite=True, **sides, **options)

    errors, summary, routed = by_command([tmp_path], routes=True, **options)
    assert errors_of(result) == json.loads(json.dumps(errors).replace(str(tmp_path), "s3://lake/events"))
    assert result.summary.to_dict() == summary
    assert "s3://lake/events/notes.txt" in result.summary.warnings[0]
    for prefix, expected in zip(["good/", "bad/"], routed, strict=True):
        written = objects_under(s3, prefix)
        assert written.pop(prefix + "_SUCCESS") == b""
        assert b"".join(written.values()) == expected
    assert objects_under(s3, "_") == {}


def test_a_big_object_is_read_in_ranges(spark, s3, caplog):
    s3.put_object(Bucket="lake", Key="big.ndjson", Body=clean_lines(600_000) + b"{}")
    with caplog.at_level(logging.INFO, "werkzeug"):
        result = quietly(spark, RULES, ["s3://lake/big.ndjson"], shard_size="12M")
    statuses = [line.split()[-2] for line in caplog.messages if "GET /lake/big.ndjson" in line]
    assert set(statuses) == {"206"}
    assert len(statuses) < 10
    assert [(error["line"], error["record"]) for error in errors_of(result)] == [(600_001, 600_000)]


def test_what_is_not_there_is_an_input_error(spark, s3):
    s3.put_object(Bucket="lake", Key="texts/a.txt", Body=b"1")
    paths = ["s3://lake/missing.json", "s3://lake/texts", "s3://no-such-bucket/events/"]
    result = quietly(spark, RULES, paths)
    assert [(error["file"], error["code"]) for error in errors_of(result)] == [(path, "input") for path in paths]
    assert not result.summary.valid


def test_an_object_that_is_replaced_within_a_second_has_changed(s3):
    s3.put_object(Bucket="lake", Key="a.json", Body=b"1")
    stores = Stores(None)
    listing = Listing(stores, [stores.locate("s3://lake/")], to_settings({}))
    assert listing.changed_files() == []
    s3.put_object(Bucket="lake", Key="a.json", Body=b"2")
    assert [place.name for place in listing.changed_files()] == ["s3://lake/a.json"]


def test_a_store_may_be_named_in_the_uri_or_given(spark, s3, moto):
    s3.put_object(Bucket="lake", Key="events/a.json", Body=b"{}")
    host = moto.removeprefix("http://")
    result = quietly(spark, RULES, [f"s3://test:test@lake/events?scheme=http&endpoint_override={host}&region=us-east-1"])
    assert result.errors.first().file == "s3://lake/events/a.json"

    bucket = pyarrow.fs.SubTreeFileSystem("lake", pyarrow.fs.S3FileSystem(endpoint_override=moto, region="us-east-1"))
    result = quietly(spark, RULES, ["events"], filesystem=bucket, invalid_out="bad")
    assert result.errors.first().file == "events/a.json"
    assert b"".join(objects_under(s3, "bad/").values()) == b"{}\n"


@pytest.mark.parametrize("source", ["s3://lake/raw?region=us-east-1", "s3://test:test@lake/raw/day/a.json"])
def test_overwriting_refuses_an_input_under_another_spelling(spark, s3, source):
    s3.put_object(Bucket="lake", Key="raw/day/a.json", Body=b"{}")
    with pytest.raises(ValueError, match="holds the input"):
        quietly(spark, RULES, [source], valid_out="s3://lake/raw", overwrite=True)
    assert {key: body for key, body in objects_under(s3, "").items() if not key.endswith("/")} == {"raw/day/a.json": b"{}"}


def test_keys_that_differ_by_a_slash_are_two_files(spark, s3):
    s3.put_object(Bucket="lake", Key="p/a.json", Body=b'{"id": 1}')
    s3.put_object(Bucket="lake", Key="p//a.json", Body=b"{}")
    result = quietly(spark, RULES, ["s3://lake/p"])
    assert not result.summary.valid
    assert [error["file"] for error in errors_of(result)] == ["s3://lake/p//a.json"]
