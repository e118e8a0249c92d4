"""What the Spark tests share: messy inputs, and the command's answer for them."""

import json
import subprocess
import sys
import tempfile
import warnings
from pathlib import Path

import sluice
from sluice.spark import validate_files

LOOPBACK_ONLY = {
    "spark.driver.host": "127.0.0.1",
    "spark.driver.bindAddress": "127.0.0.1",
    "spark.ui.enabled": "false",
    "spark.ui.showConsoleProgress": "false",
    "spark.master.rest.enabled": "false",
}
COMMAND = Path(sys.executable).with_name("sluice")
# A worker that compiled this under its own hash key would let the forbidden tags pass.
SCHEMA = {"required": ["id"], "properties": {"n": {"minimum": 1}, "tags": {"not": {"const": [{"a": 1}]}}}}
RULES = sluice.compile(SCHEMA)


def clean_lines(count, first=0):
    return b"".join(b'{"id": %d, "ts": %d, "n": 1}\n' % (number, number) for number in range(first, first + count))


def messy_lines(random, count, first=0):
    """Mostly unique and in order, with every kind of fault and of line."""
    newline = random.choice([b"\n", b"\r\n"])
    lines = [random.choice([b"", b"\xef\xbb\xbf"])]
    for number in range(first, first + count):
        record = {"id": number, "ts": number, "n": 1}
        if random.random() < 0.15:
            changes = [{"id": random.randrange(number + 1)}, {"ts": number - 9}, {"ts": "é"}, {"n": 0}, {"tags": [{"a": 1}]}]
            record |= random.choice([*changes, {"pad": "x" * 3000}])
        if number > first + 2 and random.random() < 0.08:
            lines.append(random.choice([newline, b"  ", b"\xef\xbb\xbf", b'{"id": ', b"\xff" + newline, b"{}" + newline]))
        lines.append(json.dumps(record, ensure_ascii=False).encode() + newline)
    return b"".join(lines).removesuffix(random.choice([b"", newline]))


def flags(options):
    for name, given in options.items():
        for value in given if isinstance(given, list) else [given]:
            yield f"--{name.replace('_', '-')}" + ("" if value is True else f"={value}")


def by_command(paths, schema=SCHEMA, routes=False, **options):
    """The errors, the summary, and the two sides if it routes."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "schema.json").write_text(json.dumps(schema))
        sides = {"valid_out": folder / "valid", "invalid_out": folder / "invalid"} if routes else {}
        arguments = [COMMAND, "validate", "--output=ndjson", *flags(options | sides), folder / "schema.json", *paths]
        *errors, summary = map(json.loads, subprocess.run(arguments, capture_output=True).stdout.splitlines())
        return errors, summary, [path.read_bytes() for path in sides.values()]


def errors_of(result):
    return [sluice.Error(**row.asDict()).to_dict() for row in result.errors.collect()]


def joined_parts(folder):
    assert (folder / "_SUCCESS").exists()
    return b"".join(part.read_bytes() for part in sorted(folder.glob("part-*.ndjson")))


def quietly(*arguments, **options):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", sluice.SluiceWarning)
        return validate_files(*arguments, **options)


def assert_same_answer(spark, paths, shard_size, schema=SCHEMA, out=None, **options):
    """With `out`, records are routed to two folders in it."""
    sides = {"valid_out": out / "valid", "invalid_out": out / "invalid"} if out else {}
    result = quietly(spark, sluice.compile(schema), paths, shard_size=shard_size, **sides, **options)
    found = errors_of(result), result.summary.to_dict(), list(map(joined_parts, sides.values()))
    assert found == by_command(paths, schema, bool(out), **options)
    return result
