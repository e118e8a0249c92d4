"""The examples in docs/spark.md."""

import os
import re
import subprocess
import sys
from pathlib import Path

from cluster import LOOPBACK_ONLY, RULES, joined_parts

ROOT = Path(__file__).resolve().parents[3]
JOB, SUBMIT, PRINTED, COLUMNS = re.findall(r"```\w+\n(.*?)```", (ROOT / "docs/spark.md").read_text(), re.DOTALL)


def test_the_job_runs_under_spark_submit(tmp_path):
    (tmp_path / "check.py").write_text(JOB)
    (tmp_path / "datasets").symlink_to(ROOT / "datasets")
    (tmp_path / "spark-defaults.conf").write_text("".join(f"{name} {value}\n" for name, value in LOOPBACK_ONLY.items()))
    settings = {"PATH": f"{Path(sys.executable).parent}:{os.environ['PATH']}", "SPARK_CONF_DIR": str(tmp_path)}
    settings["PYTHONWARNINGS"] = "ignore::FutureWarning"  # PySpark's own, which spark-submit prints among the output.
    done = subprocess.run(SUBMIT, shell=True, cwd=tmp_path, env=os.environ | settings, capture_output=True, text=True)
    assert (done.stdout, done.returncode) == (PRINTED, 1), done.stderr
    assert joined_parts(tmp_path / "checked" / "bad").count(b"\n") == 5


def test_the_column_example(spark):
    names = {"rules": RULES, "frame": spark.createDataFrame([('{"id": 1}',), ("{}",)], "body: string")}
    exec(COLUMNS, names)
    assert [(row.body, row.errors[0].code) for row in names["bad"].collect()] == [("{}", "required")]
