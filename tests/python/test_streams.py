"""Laziness, callbacks, exceptions and reports."""

import gzip
import io
import itertools
import os
import pickle
import threading

import pytest
from tqdm import tqdm

import sluice
from support import FAULTY, cut, eventually, run_script, thread_count

LINES = FAULTY.read_bytes()


class Mine(BaseException):
    pass


@pytest.mark.parametrize("failure", [Mine(), OSError(5, "mine"), ValueError("--mine"), StopIteration(), KeyboardInterrupt()])
@pytest.mark.parametrize("data", [LINES, gzip.compress(LINES * 2000)], ids=["short", "long"])
def test_a_users_exception_comes_back_unchanged(orders, failure, data):
    def fail(*_):
        raise failure

    class Failing(io.BytesIO):
        write = fail

        def read(self, size):
            return super().read(size) or fail()

    calls = [
        lambda: orders.validate(Failing(data), threads=3),
        lambda: orders.validate(data, threads=3, on_error=fail),
        lambda: orders.validate(data, threads=3, progress=fail),
        lambda: orders.validate(data, threads=3, valid_out=Failing()),
        lambda: orders.validate_files(FAULTY, on_error=fail),
        lambda: orders.validate_files(FAULTY, progress=fail),
    ]
    if not isinstance(failure, StopIteration):
        calls.append(lambda: orders.validate(itertools.chain([data], map(fail, [0])), threads=3))
        calls.append(lambda: list(orders.iter_errors(Failing(data), threads=3)))
    before = thread_count()
    for call in calls:
        with pytest.raises(type(failure)) as caught:
            call()
        assert caught.value is failure
        assert eventually(lambda: thread_count() <= before)


@pytest.mark.parametrize("options", [{"input": "ndjson"}, {"input": "ndjson", "threads": 4}, {}])
def test_an_error_comes_before_the_next_line_is_asked_for(options):
    lines = iter([b'{"id": 1}\n', b"{}\n", b'{"id": 3}\n'])
    errors = sluice.compile({"required": ["id"]}).iter_errors(lines, **options)
    assert next(errors).line == 2
    assert list(lines) == [b'{"id": 3}\n']


def test_a_pipe_is_not_waited_for_until_a_buffer_is_full(integers):
    reading, writing = os.pipe()
    with open(reading, "rb") as source, open(writing, "wb", buffering=0) as sink:
        sink.write(b"1\n[]\n")
        assert next(integers.iter_errors(source, input="ndjson")).line == 2


def test_a_file_that_would_block_is_never_valid(integers):
    reading, writing = os.pipe()
    os.set_blocking(reading, False)
    with open(reading, "rb") as source, open(writing, "wb", buffering=0) as sink:
        for call in (integers.validate, integers.is_valid):
            sink.write(b"1\n")
            with pytest.raises(BlockingIOError):
                call(source)


@pytest.mark.parametrize("chunk", [b"1\n[]\n" * 100_000, gzip.compress(b"1\n[]\n" * 1_000_000)], ids=["plain", "gzip"])
def test_dropping_the_iterator_stops_its_threads(integers, chunk):
    before = thread_count()
    errors = integers.iter_errors(itertools.repeat(chunk), input="ndjson", threads=4)
    assert next(errors).line == 2
    assert thread_count() > before
    del errors
    assert eventually(lambda: thread_count() <= before)


def test_max_errors_ends_an_endless_stream(integers):
    errors = integers.iter_errors(itertools.repeat(b"[]\n"), input="ndjson", max_errors=3)
    assert [error.line for error in errors] == [1, 2, 3]


@pytest.mark.parametrize("chunk", ["b'[]\\n' * 1000", "gzip.compress(b'[]\\n' * 30_000_000)"], ids=["plain", "gzip"])
def test_an_endless_stream_stays_in_flat_memory(chunk):
    script = f"""if True:
        import gzip, itertools, sluice
        def resident_mib():
            return int(open("/proc/self/statm").read().split()[1]) // 256
        chunks = itertools.repeat({chunk})
        before = resident_mib()
        errors = sluice.compile(False).iter_errors(chunks, input="ndjson", threads=2)
        print(sum(1 for _ in itertools.islice(errors, 1_000_000)), resident_mib() - before)
    """
    count, growth = map(int, run_script(script).split())
    assert count == 1_000_000
    assert growth < 100


def test_reading_ends_when_nothing_more_is_wanted(integers):
    assert not integers.is_valid(itertools.repeat(b"[]\n"), input="ndjson")
    assert not integers.validate(itertools.repeat(b"}" * 1000), input="json")


def test_callbacks_run_on_the_calling_thread(orders, tmp_path):
    (tmp_path / "data.ndjson").write_bytes(LINES * 1000)
    errors, threads = [], set()
    report = orders.validate_files(
        tmp_path, threads=4, progress=lambda _: threads.add(threading.get_ident()),
        on_error=lambda error: (errors.append(error), threads.add(threading.get_ident())),
    )
    assert threads == {threading.get_ident()}
    assert (report.errors, report.error_count) == ([], 5000)
    assert errors == orders.validate_files(tmp_path).errors


def test_progress_adds_up_to_the_stored_size(orders, tmp_path):
    plain, packed = LINES * 1000, gzip.compress(LINES * 1000)
    (tmp_path / "a.ndjson").write_bytes(plain)
    (tmp_path / "b.ndjson.gz").write_bytes(packed)
    for data, size in ((tmp_path, len(plain + packed)), (plain, len(plain)), (cut(packed, 999), len(packed)), (b"1", 1)):
        with tqdm(total=size, file=io.StringIO()) as bar:
            orders.validate(data, progress=bar.update)
            assert bar.n == size


def test_a_validator(orders):
    validator = orders.validator(input="json")
    assert validator.write('{"id":')
    assert not validator.write(b"}" * 1000)
    report = validator.finish()
    assert [error.code for error in report.errors] == ["syntax"]
    assert validator.finish() is report
    with pytest.raises(ValueError, match="has ended"):
        validator.write(b"1")


def test_a_validator_that_has_lost_a_chunk_gives_no_verdict(integers):
    validator = integers.validator()
    validator.write(b"1")
    with pytest.raises(TypeError):
        validator.write(None)
    with pytest.raises(ValueError, match="has ended"):
        validator.finish()


def test_is_valid_forgets_each_message(integers):
    messages = [b"1", b"[", b"2", b"", b"1 x", b" 3\n", b"1.5", gzip.compress(b"4"), b"1\x00\x00", b"5\n6\n", b"5\n[]\n"]
    verdicts = [True, False, True, False, False, True, False, True, False, True, False]
    assert [integers.is_valid(message) for message in messages * 2] == verdicts * 2
    assert not integers.is_valid(b"5\n6\n", input="json")
    assert not integers.is_valid(b"5", min_items=2)
    assert not integers.is_valid(b"12345", max_input_size=2)


def test_a_runs_warning_is_not_lost():
    rules = sluice.compile(True)
    for call in (rules.validate, rules.is_valid, lambda data, **options: list(rules.iter_errors(data, **options))):
        with pytest.warns(sluice.SluiceWarning, match="/id"):
            call(b'{"a": 1}\n', unique_by="/id")


def test_reports(integers):
    assert repr(integers.validate(b"1")) == "<Report valid: 1 record>"
    assert repr(integers.validate(b"[]\n" * 1234, input="ndjson")).splitlines()[::5] == [
        "<Report invalid: 1,234 records, 1,234 invalid, 1,234 errors",
        "  5:1: expected integer, got array [invalid_type]",
    ]
    assert repr(integers.validate_files("/no/such.json")).startswith("<Report not fully checked: 0 records")
    report = integers.validate(b"1\n1\nnull\n", unique=True)
    assert not report
    assert [error.indices for error in report.errors] == [[0, 1], []]
    assert report.faults[0] == sluice.FaultGroup("", "unique", "", 1, "", 2)
    assert len({*report.errors, *pickle.loads(pickle.dumps(report)).errors}) == 2


@pytest.mark.parametrize("text", ["1\0", "\0\0\0" + "1", "BZh91AY&SY"])
def test_a_str_is_always_utf8(integers, text):
    assert {error.code for error in integers.validate(text).errors} == {"syntax"}
    assert not integers.is_valid(text)
    assert not integers.validate(iter([text])).valid


def test_a_str_that_looks_like_a_path_is_explained(integers):
    with pytest.warns(sluice.SluiceWarning, match="validate_files"):
        report = integers.validate("/a/path")
    assert "comments" not in report.errors[0].message


def test_a_file_object_that_shrinks_is_never_valid(integers, tmp_path):
    (path := tmp_path / "a.ndjson").write_bytes(b"1\n" * 4_000_000)
    with path.open("rb") as file:
        report = integers.validate(file, progress=lambda _: os.truncate(path, 6_000_000))
    assert [error.code for error in report.errors] == ["input"]


def test_a_missing_input_leaves_the_old_output(integers, tmp_path):
    (old := tmp_path / "good.ndjson").write_text("old\n")
    with pytest.warns(sluice.SluiceWarning):
        assert not integers.validate_files(tmp_path / "absent.ndjson", valid_out=old).valid
    assert old.read_text() == "old\n"
    assert integers.validate(b"1\n2\n", valid_out=tmp_path / "good.gz").valid
    assert gzip.decompress((tmp_path / "good.gz").read_bytes()) == b"1\n2\n"


def test_include_exclude_and_strict(integers, tmp_path):
    for name, text in {"a.json": "1", "b.json": "[]", "c.log": "2"}.items():
        (tmp_path / name).write_text(text)
    report = integers.validate_files(tmp_path, include="*.log", exclude=["b.*"], strict=True)
    assert (report.valid, report.records) == (True, 2)
    with pytest.warns(sluice.SluiceWarning, match="c.log"):
        assert not integers.validate_files(tmp_path, exclude="b.*", strict=True).valid


def test_an_output_that_the_chunks_come_from_is_refused_and_kept(integers, tmp_path):
    path = tmp_path / "numbers.ndjson"
    path.write_bytes(b"1\n" * 10_000_000)

    def chunks():
        with path.open("rb") as file:
            while chunk := file.read(1 << 16):
                yield chunk

    with pytest.raises(ValueError, match="is also an input"):
        integers.validate(chunks(), valid_out=path)
    assert path.stat().st_size == 20_000_000
