"""The examples in docs/python.md, and what the package tells type checkers."""

import ast
import gzip
import http.client
import importlib.metadata
import json
import re
import shutil
import socket
import subprocess
import sys
from pathlib import Path

import pytest

import sluice
from support import DATASETS, FAULTY, ROOT, cut, run_script

EXAMPLES = re.findall(r"```python\n(.*?)```\n+(?:```text\n(.*?)```)?", (ROOT / "docs/python.md").read_text(), re.DOTALL)
(SERVICE,) = (code for code, printed in EXAMPLES if not printed)


@pytest.fixture
def folder(tmp_path):
    return shutil.copytree(DATASETS, tmp_path / "datasets")


@pytest.mark.parametrize("number", [number for number, (_, printed) in enumerate(EXAMPLES) if printed])
def test_example(folder, number):
    code, printed = EXAMPLES[number]
    assert run_script(code, cwd=folder) == printed


def test_the_service(folder):
    (folder / "service.py").write_text(SERVICE)
    with socket.create_server(("127.0.0.1", 0)) as listener:
        command = [sys.executable, "-m", "uvicorn", "service:app", "--fd", str(listener.fileno())]
        server = subprocess.Popen(command, cwd=folder, pass_fds=[listener.fileno()])
        connection = http.client.HTTPConnection(*listener.getsockname(), timeout=120)

    def post(data):
        connection.request("POST", "/", cut(data, 100))
        response = connection.getresponse()
        body = json.load(response)
        return response.status, body["summary"]["records"], [error["line"] for error in body["errors"]]

    try:
        assert post((DATASETS / "orders.ndjson").read_bytes()) == (200, 20, [])
        assert post(gzip.compress(FAULTY.read_bytes())) == (422, 20, [4, 9, 12, 15, 18])
    finally:
        connection.close()
        server.terminate()
        server.wait()


def test_the_package_needs_no_other():
    assert all("extra ==" in requirement for requirement in importlib.metadata.requires("sluice-json"))
    script = """if True:
        import sys
        before = set(sys.modules)
        import sluice
        print({name.partition(".")[0] for name in set(sys.modules) - before} - sys.stdlib_module_names)
    """
    assert run_script(script) == "{'sluice'}\n"


def test_the_stubs_name_what_the_module_has():
    def names_in(body):
        named = {node.target.id if isinstance(node, ast.AnnAssign) else getattr(node, "name", "_") for node in body}
        return {name for name in named if not name.startswith("_")}

    def names_of(owner):
        return {name for name in vars(owner) if not name.startswith("_")}

    package = Path(sluice.__file__).parent
    assert (package / "py.typed").exists()
    stubs = ast.parse((package / "_native.pyi").read_text()).body
    assert names_in(stubs) == names_of(sluice._native)
    for node in stubs:
        if isinstance(node, ast.ClassDef) and not node.name.startswith("_"):
            assert names_in(node.body) == names_of(getattr(sluice._native, node.name))
