import json
import os
import subprocess
import sys
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
DATASETS = ROOT / "datasets"
ORDER_SCHEMA = DATASETS / "order.schema.json"
FAULTY = DATASETS / "orders-faulty.ndjson"
COMMAND = Path(sys.executable).parent / "sluice"


def flags_of(options):
    flags = []
    for name, given in options.items():
        for value in given if isinstance(given, list) else [given]:
            flags += ["--" + name.replace("_", "-")] + ([] if value is True else [str(value)])
    return flags


def command_output(schema, paths, **options):
    """The records that the installed command prints: the errors, and then the summary."""
    done = subprocess.run([COMMAND, "validate", "--output", "ndjson", *flags_of(options), schema, *paths], capture_output=True)
    assert done.stdout, done.stderr
    return [json.loads(line) for line in done.stdout.splitlines()]


def records_of(report):
    return [error.to_dict() for error in report.errors] + [report.to_dict()]


def cut(data, size):
    return (data[start : start + size] for start in range(0, len(data), size))


def thread_count():
    return len(os.listdir("/proc/self/task"))


def eventually(condition):
    """A joined thread stays in /proc for a moment."""
    for _ in range(1000):
        if condition():
            return True
        time.sleep(0.01)
    return False


def run_script(source, *arguments, **options):
    done = subprocess.run([sys.executable, "-c", source, *arguments], capture_output=True, text=True, timeout=300, **options)
    assert done.returncode == 0, done.stderr
    return done.stdout
