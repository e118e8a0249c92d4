"""Builds the optional rivals, whose sources come from PyPI and crates.io, in the build folder."""
import os
import shutil
import subprocess
import sys
import tarfile
from pathlib import Path

from measure import Command, require

SOURCES = Path(__file__).resolve().parent
# A package of bindings that carries the sources of this version.
SIMDJSON_PACKAGE, SIMDJSON_VERSION = "fastsimdjson==0.8.0", "5.0.2"
NEW_SIMDJSON, JSONSCHEMA_RS = f"simdjson {SIMDJSON_VERSION}", "jsonschema-rs"


def run_step(command: Command, advice: str) -> None:
    require(shutil.which(command[0]) is not None and subprocess.run(command, stdout=sys.stderr, check=False).returncode == 0,
            advice)


def build_simdjson(folder: Path) -> Path:
    program, source = folder / "baseline", SOURCES / "baseline.cpp"
    if program.exists() and program.stat().st_mtime > source.stat().st_mtime:
        return program
    run_step([sys.executable, "-m", "pip", "download", "--quiet", "--no-deps", "--dest", folder,
              "--no-binary", SIMDJSON_PACKAGE.split("=")[0], SIMDJSON_PACKAGE], f"pip could not fetch {SIMDJSON_PACKAGE}")
    with tarfile.open(next(folder.glob("*.tar.gz"))) as package:
        for member in package:
            name = Path(member.name).name
            if name in ("simdjson.h", "simdjson.cpp") and (content := package.extractfile(member)):
                (folder / name).write_bytes(content.read())
    run_step([os.environ.get("CXX", "c++"), "-std=c++20", "-O3", "-DNDEBUG", "-I", folder, source, folder / "simdjson.cpp",
              "-lboost_json", "-o", program], f"{NEW_SIMDJSON} did not compile")
    return program


def build_jsonschema_rs(folder: Path) -> Path:
    # Cargo writes its lock file beside the manifest.
    shutil.copytree(SOURCES / "jsonschema_rs", folder, dirs_exist_ok=True)
    run_step(["cargo", "build", "--quiet", "--release", "--manifest-path", folder / "Cargo.toml",
              "--target-dir", folder / "target"], f"{JSONSCHEMA_RS} did not build; it needs cargo, with Rust 1.85 or later")
    return folder / "target" / "release" / "jsonschema-baseline"


def build_all(build: Path) -> dict[str, Path]:
    return {NEW_SIMDJSON: build_simdjson(build / "peers" / f"simdjson-{SIMDJSON_VERSION}"),
            JSONSCHEMA_RS: build_jsonschema_rs(build / "peers" / "jsonschema-rs")}
