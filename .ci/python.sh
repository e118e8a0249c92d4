# shellcheck shell=bash disable=SC2154
# The virtual environment of ./dev, and the Python package in it. It needs `root`, `build` and packages.sh.

venv=$build/venv
python=${PYTHON:-python3}

pip() {
    "$venv/bin/python" -m pip --disable-pip-version-check "$1" --quiet "${@:2}"
} >&2 </dev/null

# need_python [GROUP...]: makes the environment, with those dependency groups of pyproject.toml.
need_python() {
    local found group
    found=$(command -v "$python") || found=/usr/bin/$python
    if has_apt && [[ $found -ef /usr/bin/python3 || $found == /usr/bin/python3 ]]; then need python3-dev python3-venv; fi
    found=$("$python" -c 'import sys; print(sys.version_info >= (3, 10) and (sys.base_prefix, sys.version, sys.argv[1]))' "$venv") ||
        found=False
    [[ $found != False ]] || fail "this needs Python 3.10 or later, as python3 or named by PYTHON"
    if [[ $(cat "$venv/.python" 2>/dev/null) != "$found" ]]; then
        echo "dev: making the virtual environment $venv" >&2
        rm -rf "$venv" "$build/python"
        "$python" -m venv "$venv"
        pip install 'pip>=25.1'
        echo "$found" >"$venv/.python"
    fi
    for group in build "$@"; do
        cmp -s "$root/pyproject.toml" "$venv/.group-$group" && continue
        echo "dev: installing the Python packages of the group $group" >&2
        pip install --group "$root/pyproject.toml:$group"
        cp "$root/pyproject.toml" "$venv/.group-$group"
    done
}

# cmake_setting NAME: its value in the build.
cmake_setting() {
    sed -n "s/^$1:[A-Z]*=//p" "$build/CMakeCache.txt"
}

# pip_on_build COMMAND ARGS...: pip compiles only the binding, and takes the library and the program from the build.
pip_on_build() {
    echo "dev: building the Python package" >&2
    pip "$@" --no-build-isolation -Cbuild-dir="$build/python" -Ccmake.define.SLUICE_PREBUILT="$build" \
        -Ccmake.define.SLUICE_WARNINGS_AS_ERRORS="$(cmake_setting SLUICE_WARNINGS_AS_ERRORS)" \
        -Ccmake.define.SLUICE_STANDALONE="${standalone:-OFF}"
}

# install_python_package [EXTRAS]
install_python_package() {
    pip_on_build install "$root${1:-}"
}

# try_pip_install FOLDER PIP_ARGS...: installs into a new environment, and tries the module and the command there.
try_pip_install() {
    "$python" -m venv "$1"
    venv=$1 pip install "${@:2}"
    gzip -c "$root/datasets/orders.ndjson" | "$1/bin/sluice" validate "$root/datasets/order.schema.json"
    "$1/bin/python" -I - "$root/datasets" <<'END'
import gzip, pathlib, sys, sluice
folder = pathlib.Path(sys.argv[1])
report = sluice.compile_file(folder / "order.schema.json").validate(gzip.compress((folder / "orders-faulty.ndjson").read_bytes()))
assert [error.line for error in report.errors] == [4, 9, 12, 15, 18], report
END
}
