import os
from pathlib import Path

import pytest

import sluice
from support import ORDER_SCHEMA


@pytest.fixture(scope="session")
def orders():
    return sluice.compile_file(ORDER_SCHEMA)


@pytest.fixture(scope="session")
def integers():
    return sluice.compile({"type": "integer"})


@pytest.fixture(scope="session")
def suites():
    if not os.environ.get("SLUICE_SUITES"):
        pytest.skip("SLUICE_SUITES is not set")
    return Path(os.environ["SLUICE_SUITES"])
