"""Outputs appear whole or not at all."""

import os

import pytest
from cluster import RULES, clean_lines, joined_parts, quietly

import sluice
from sluice.spark import validate_files


@pytest.fixture
def events(tmp_path):
    (path := tmp_path / "events.ndjson").write_bytes(clean_lines(100))
    return path


def test_existing_output_is_kept_unless_asked(spark, tmp_path, events):
    (good := tmp_path / "good").mkdir()
    (good / "old.txt").write_text("old")
    with pytest.raises(FileExistsError, match="valid_out.*overwrite=True"):
        validate_files(spark, RULES, [events], invalid_out=tmp_path / "bad", valid_out=good)
    assert sorted(os.listdir(tmp_path)) == ["events.ndjson", "good"]
    assert os.listdir(good) == ["old.txt"]

    validate_files(spark, RULES, [events], shard_size=500, valid_out=good, invalid_out=tmp_path / "bad", overwrite=True)
    assert sorted(os.listdir(tmp_path)) == ["bad", "events.ndjson", "good"]
    assert not (good / "old.txt").exists()
    assert joined_parts(good) == events.read_bytes()
    assert RULES.validate_files([tmp_path / "bad"]).valid


def test_outputs_may_not_hold_inputs_or_each_other(spark, tmp_path, events):
    with pytest.raises(ValueError, match="holds the input"):
        validate_files(spark, RULES, [events], valid_out=tmp_path, overwrite=True)
    with pytest.raises(ValueError, match="must be different folders"):
        validate_files(spark, RULES, [events], valid_out=tmp_path / "out", invalid_out=tmp_path / "out" / "bad")
    assert os.listdir(tmp_path) == ["events.ndjson"]


def test_nothing_is_written_if_input_is_missing(spark, tmp_path, events):
    with pytest.warns(sluice.SluiceWarning, match="no output was written"):
        result = validate_files(spark, RULES, [events, tmp_path / "missing.json"], valid_out=tmp_path / "good")
    assert (result.summary.valid, result.summary.records) == (False, 100)
    assert os.listdir(tmp_path) == ["events.ndjson"]


def test_one_side_is_taken_back_if_the_other_fails(spark, tmp_path, events, monkeypatch):
    (good := tmp_path / "good").mkdir()
    (good / "old.txt").write_text("old")
    rename = os.rename

    def rename_all_but_one(source, target):
        if target == str(tmp_path / "bad"):
            raise PermissionError(target)
        rename(source, target)

    monkeypatch.setattr(os, "rename", rename_all_but_one)
    with pytest.raises(PermissionError):
        quietly(spark, RULES, [events], valid_out=good, invalid_out=tmp_path / "bad", overwrite=True)
    assert sorted(os.listdir(tmp_path)) == ["events.ndjson", "good"]
    assert os.listdir(good) == ["old.txt"]
