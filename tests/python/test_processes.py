"""The GIL, signals, forks and the interpreter's end."""

import concurrent.futures
import gzip
import multiprocessing
import os
import signal
import subprocess
import sys
import threading

import pytest

from support import FAULTY, run_script

LINES = FAULTY.read_bytes()

# Each takes many minutes, unless it is interrupted.
PRELUDE = """if True:
    import gzip, itertools, os, signal, sys, threading, time, sluice
    rules = sluice.compile({"items": {"minimum": 0}})
    bomb = gzip.compress(gzip.compress(gzip.compress(b"[1]\\n" * 2_000_000) * 1000) * 100)
    path = os.path.join(sys.argv[1], "bomb.ndjson.gz")
    open(path, "wb").write(bomb)
    pipe = os.path.join(sys.argv[1], "pipe")
    os.mkfifo(pipe)
    def column():
        import pyarrow
        return pyarrow.chunked_array([pyarrow.array([bomb])] * 100)
"""
LONG_RUNS = {
    "bytes": "rules.validate(bomb, threads=1)",
    "is_valid": "rules.is_valid(bomb)",
    "chunks": "rules.validate(itertools.repeat(b'[1]\\n' * 1000))",
    "files": "rules.validate_files([path, path], threads=2)",
    "silent pipe": "rules.validate_files(pipe)",
    "blocked output": "os.open(pipe, os.O_RDWR); rules.validate(bomb, valid_out=pipe)",
    "iter_errors": "next(rules.iter_errors(bomb))",
    "validator": "rules.validator().write(bomb)",
    "column": "rules.validate_column(prepared, input='ndjson')",
}


@pytest.mark.parametrize("kind", LONG_RUNS)
def test_ctrl_c_stops_a_long_run_and_its_threads(tmp_path, kind):
    script = PRELUDE + f"""
    prepared = {"column()" if kind == "column" else None}
    before = len(os.listdir("/proc/self/task"))
    signal.signal(signal.SIGINT, signal.default_int_handler)
    # It can send the signal only if the GIL is released.
    sender = threading.Timer(0.3, os.kill, [os.getpid(), signal.SIGINT])
    sender.start()
    try:
        {LONG_RUNS[kind]}
    except KeyboardInterrupt:
        while len(os.listdir("/proc/self/task")) > before:
            time.sleep(0.01)
        print("stopped", rules.is_valid(b"[1]"))
    """
    assert run_script(script, tmp_path) == "stopped True\n"


@pytest.mark.parametrize("call", ["validate(text)", "validate(text, threads=1)", "validate_column(column)"])
def test_ctrl_c_does_not_wait_for_a_slow_pattern(call):
    script = f"""if True:
        import signal, pyarrow, sluice
        rules = sluice.compile({{"items": {{"pattern": r"^(a+)+\\1b$"}}}})
        text = str(["a" * 40] * 5000).replace("'", '"')
        column = pyarrow.array([text])
        signal.signal(signal.SIGALRM, signal.default_int_handler)
        signal.setitimer(signal.ITIMER_REAL, 0.2)
        try:
            rules.{call}
        except KeyboardInterrupt:
            print("stopped")
    """
    assert run_script(script) == "stopped\n"


@pytest.mark.parametrize("call", ["validate(text)", "is_valid(text)"])
def test_a_slow_pattern_on_a_short_text_gives_up_the_gil(call):
    script = f"""if True:
        import os, signal, sys, threading, sluice
        rules = sluice.compile({{"items": {{"pattern": r"^(\\w+\\s?)+\\1$"}}}})
        text = str(["a" * 40 + "!"] * 40).replace("'", '"').encode() + b"\\n[]\\n"
        signal.signal(signal.SIGINT, signal.default_int_handler)
        sys.setswitchinterval(1000)
        may_send = threading.Event()
        # It can send the signal only while the GIL is released.
        threading.Thread(target=lambda: may_send.wait() and os.kill(os.getpid(), signal.SIGINT)).start()
        try:
            may_send.set()
            rules.{call}
            os._exit(1)
        except KeyboardInterrupt:
            print("stopped", rules.is_valid('["aa"]'))
    """
    assert run_script(script) == "stopped True\n"


def test_a_signal_that_raises_nothing_stops_nothing(integers):
    handled = []
    previous = signal.signal(signal.SIGALRM, lambda *_: handled.append(True))
    signal.setitimer(signal.ITIMER_REAL, 0.001, 0.001)
    try:
        report = integers.validate(gzip.compress(b"1\n" * 1_000_000) * 10)
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, previous)
    assert handled
    assert (report.valid, report.records) == (True, 10_000_000)


@pytest.mark.parametrize("method", ["validate", "is_valid"])
def test_brief_work_releases_the_gil_too(integers, method):
    data = b"1\n" * 400_000
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1000)
    try:
        may_run, has_run = threading.Event(), []
        other = threading.Thread(target=lambda: may_run.wait() and has_run.append(True))
        other.start()
        may_run.set()
        assert any(getattr(integers, method)(data, threads=1) and has_run for _ in range(100))
    finally:
        sys.setswitchinterval(interval)
        other.join()


def test_threads_share_a_schema(orders):
    inputs = [LINES * copies for copies in range(1, 9)] + [line * 40 for line in LINES.splitlines(keepends=True)]
    expected = [(orders.validate(data), orders.is_valid(data)) for data in inputs]
    with concurrent.futures.ThreadPoolExecutor(8) as pool:
        assert list(pool.map(lambda data: (orders.validate(data), orders.is_valid(data)), inputs * 10)) == expected * 10


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
@pytest.mark.parametrize("method", ["fork", "spawn", "forkserver"])
def test_multiprocessing(orders, method):
    inputs = [LINES, LINES * 1000, gzip.compress(LINES)]
    expected = [orders.validate(data) for data in inputs]
    with multiprocessing.get_context(method).Pool(2) as pool:
        assert pool.map(orders.validate, inputs) == expected


def test_a_fork_in_the_middle_of_runs(tmp_path):
    script = PRELUDE + """
    errors = rules.iter_errors(gzip.compress(b"[-1]\\n" * 500_000), threads=3)
    next(errors)
    threading.Thread(target=rules.validate, args=[bomb], kwargs={"threads": 2}, daemon=True).start()
    for _ in range(3):
        if os.fork() == 0:
            try:
                sum(1 for _ in errors)
            except RuntimeError as failure:
                print(failure, rules.validate(b"[1]\\n[-1]\\n" * 200_000, threads=2).error_count, rules.is_valid("[-1]"))
            sys.exit()
        assert os.wait()[1] == 0
    print(next(errors).line)
    """
    assert run_script(script, tmp_path) == "the validation was begun in another process 200000 False\n" * 3 + "2\n"


def test_python_can_exit_while_runs_go_on(tmp_path):
    script = PRELUDE + """
    def check_for_ever():
        while True:
            rules.is_valid(b"[1]\\n" * 2000)
    def compile_for_ever():
        while True:
            sluice.compile({"$ref": "other"}, ref={"other": False})
    for work in (lambda: rules.validate(bomb), check_for_ever, compile_for_ever):
        threading.Thread(target=work, daemon=True).start()
    errors = sluice.compile(False).iter_errors(bomb)
    next(errors)
    class Slow:
        def __del__(self, sleep=time.sleep):
            sleep(0.2)
    slow = Slow()
    """
    done = subprocess.run([sys.executable, "-c", script, tmp_path], capture_output=True, timeout=300)
    assert (done.returncode, done.stderr) == (0, b"")


def test_runs_leave_no_files_open(orders, tmp_path):
    before = os.listdir("/proc/self/fd")
    report = orders.validate_files(FAULTY, valid_out=tmp_path / "a", invalid_out="/dev/null")
    errors = orders.iter_errors(FAULTY, valid_out=tmp_path / "b")
    assert next(errors) == report.errors[0]
    errors.close()
    assert len(os.listdir("/proc/self/fd")) <= len(before)
