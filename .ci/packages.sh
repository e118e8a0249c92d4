# shellcheck shell=bash disable=SC2034
# The Debian packages that Sluice needs, and `need`, which installs them.
# "a|b" is whichever is installed, or else the first that apt offers. "@" stands for Boost's version.

linked_libraries=(libboost@-dev libboost-json@-dev libfmt-dev libicu-dev
    libisal-dev libzstd-dev libbz2-dev liblzma-dev liblz4-dev libyaml-dev)
header_libraries=(libhwy-dev libxxhash-dev libcli11-dev)
build_tools=(cmake ninja-build 'pkgconf|pkg-config')
catch_package='libcatch2-dev|catch2'
build_packages=(g++ ccache "${build_tools[@]}" "${linked_libraries[@]}" "${header_libraries[@]}" "$catch_package")
test_packages=(iso-codes curl gzip zstd bzip2 xz-utils lz4 zip zsh bsdutils)
bench_packages=(libbenchmark-dev libsimdjson-dev rapidjson-dev time gzip)
lint_packages=("${bench_packages[@]}" clang-format clang-tidy-22 shellcheck)
sanitizer_packages=(clang libclang-rt-dev)
oldest_boost=1.81

# Without apt, a package shows by a <header>, a /file or a command: that of its own name, unless it is listed here.
declare -A sign_of=(
    [g++]=${CXX:-c++} [ninja-build]=ninja ['pkgconf|pkg-config']=pkg-config
    [libboost@-dev]='<boost/beast.hpp>' [libboost-json@-dev]='<boost/json.hpp>'
    [libfmt-dev]='<fmt/format.h>' [libicu-dev]='<unicode/ucol.h>'
    [libisal-dev]='<isa-l/igzip_lib.h>' [libzstd-dev]='<zstd.h>' [libbz2-dev]='<bzlib.h>' [liblzma-dev]='<lzma.h>'
    [liblz4-dev]='<lz4frame.h>' [libyaml-dev]='<yaml.h>' [libhwy-dev]='<hwy/highway.h>' [libxxhash-dev]='<xxhash.h>'
    [libcli11-dev]='<CLI/CLI.hpp>' [$catch_package]='<catch2/catch_reporter_tap.hpp> <catch2/catch_all.hpp>'
    [iso-codes]=/usr/share/iso-codes/json [xz-utils]=xz [bsdutils]=script [time]=/usr/bin/time
    [libbenchmark-dev]='<benchmark/benchmark.h>' [libsimdjson-dev]='<simdjson.h>' [rapidjson-dev]='<rapidjson/schema.h>'
    [dpkg-dev]=dpkg-shlibdeps [libclang-rt-dev]=clang ['openjdk-17-jre-headless|openjdk-21-jre-headless']=java
)

fail() {
    echo "dev: $*" >&2
    exit 2
}

has_apt() {
    command -v apt-get >/dev/null && command -v dpkg-query >/dev/null
}

# is_present SIGN
is_present() {
    case $1 in
    '<'*) "${CXX:-c++}" -E -x c++ - <<<"#if !__has_include($1)"$'\n#error\n#endif' &>/dev/null ;;
    /*) [[ -e $1 ]] ;;
    *) command -v "$1" >/dev/null ;;
    esac
}

# list_missing PACKAGE...: a line for each that shows no sign.
list_missing() {
    local package sign signs name
    for package in "$@"; do
        read -ra signs <<<"${sign_of[$package]:-$package}"
        for sign in "${signs[@]}"; do
            is_present "$sign" && continue 2
        done
        name=${package%%|*}
        echo "  $sign (on Debian, in ${name/@/})"
    done
}

# Only tells, since CMake may have been told of libraries that the compiler alone does not find.
report_missing() {
    local missing
    missing=$(list_missing "$@")
    [[ -n $missing ]] || return 0
    echo "dev: there is no apt here, so install these yourself. Boost must be $oldest_boost or newer."
    echo "$missing"
}

# Fills `installed` with NAME:ARCHITECTURE of every package, and with the bare NAME of the native ones.
read_installed() {
    declare -gA installed=()
    local native status name architecture
    native=$(dpkg --print-architecture)
    while read -r status name architecture; do
        [[ $status == installed ]] || continue
        installed[$name:$architecture]=1
        [[ $architecture != "$native" && $architecture != all ]] || installed[$name]=1
    done <<<"$(dpkg-query -W -f '${db:Status-Status} ${Package} ${Architecture}\n')"
}

# Of the packages on standard input, the version of the first that is a Boost new enough.
first_usable_boost() {
    local version
    while read -r version; do
        if dpkg --compare-versions "$version" ge $oldest_boost; then
            echo "$version"
            return
        fi
    done <<<"$(sed -n 's/^\(.* \)\?libboost\([0-9.]\+\)-dev\b.*/\2/p')"
}

installed_boost() {
    printf '%s\n' "${!installed[@]}" | first_usable_boost
}

# The system's default, if it will do.
offered_boost() {
    {
        apt-cache depends libboost-dev || true
        apt-cache search --names-only '^libboost[0-9.]+-dev$' | sort -V
    } | first_usable_boost
}

# first_offered 'A|B'
first_offered() {
    local name
    for name in ${1//|/ }; do
        if [[ $(LC_ALL=C apt-cache policy "$name") == *'Candidate: '[0-9]* ]]; then
            echo "$name"
            return
        fi
    done
    return 1
}

as_root() {
    if ((EUID == 0)); then "$@"; else sudo "$@"; fi
}

# Where this machine's apt gets Debian from.
debian_mirror() {
    # shellcheck disable=SC2016
    local query=(apt-get indextargets --format '$(REPO_URI)' 'Origin: Debian' 'Label: Debian')
    [[ -n $("${query[@]}") ]] || as_root apt-get update -qq >&2
    "${query[@]}" | sed -n 1p | grep . || fail "apt's sources here include no Debian mirror"
}

install_packages() {
    local boost package name names=() absent=() may_install=true
    ((EUID == 0)) || command -v sudo >/dev/null || may_install=false
    if $may_install; then
        as_root apt-get update -qq || echo "dev: going on with the package lists as they are"
    fi
    boost=$(installed_boost)
    boost=${boost:-$(offered_boost)}
    for package in "$@"; do
        if [[ -n $boost || $package != *@* ]] && name=$(first_offered "${package//@/$boost}"); then
            names+=("$name")
        else
            name=${package%%|*}
            [[ $name != *@* ]] || name="${name/@/$boost} ($oldest_boost or newer)"
            absent+=("$name")
        fi
    done
    if ! $may_install; then
        ((${#absent[@]} == 0)) || fail "as root, run apt-get update and install: ${names[*]} ${absent[*]}"
        fail "there is no sudo here. As root, run: apt-get install --no-install-recommends ${names[*]}"
    fi
    ((${#absent[@]} == 0)) || fail "apt does not offer ${absent[*]}"
    echo "dev: installing ${names[*]}"
    LC_ALL=C apt-get install --simulate --no-install-recommends "${names[@]}" | sed -n 's/^Remv \([^ ]*\).*/dev: this replaces \1/p'
    as_root env DEBIAN_FRONTEND=noninteractive \
        apt-get install -y -qq --no-install-recommends -o DPkg::Lock::Timeout=300 -o DPkg::Use-Pty=0 "${names[@]}"
    read_installed
}

# need PACKAGE...: installs those that are missing. A Boost that is installed and new enough is kept.
need() {
    if ! has_apt; then
        report_missing "$@"
        return
    fi
    local boost package name missing=()
    read_installed
    boost=$(installed_boost)
    for package in "$@"; do
        for name in ${package//|/ }; do
            [[ -z ${installed[${name/@/${boost:-@}}]:-} ]] || continue 2
        done
        missing+=("$package")
    done
    ((${#missing[@]} == 0)) || install_packages "${missing[@]}"
} >&2 </dev/null
