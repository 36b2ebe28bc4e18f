# What the rigs arm, macos and pythons share. They source this file.
. "$ROOT/scripts/setup.sh"
need_venv dev
unset PYTHONPATH PYTHONHOME PYTHONDONTWRITEBYTECODE  # bytecode saves minutes under emulation

TOOLS=$RIGS/tools
export UV_CACHE_DIR=$RIGS/uv UV_PYTHON_DOWNLOADS=never UV_NO_CONFIG=1
uv() { "$TOOLS/bin/uv" --quiet "$@"; }

work=$(mktemp -d -p "$RIG")
trap 'rm -rf "$work"' EXIT
trap 'exit 130' INT TERM
cd "$work"

# Runs a command that makes the folder $1, unless the same command has made it before.
make_once() (
    folder=$1 wanted=$(declare -f "$2" || true; echo "$*")
    shift
    exec 9> "$folder.lock"
    flock 9
    [ "$(cat "$folder/made" 2>/dev/null)" != "$wanted" ] || exit 0
    rm -rf "$folder"
    "$@"
    echo "$wanted" > "$folder/made"
)

make_tools() {
    "$VENV/bin/python" -m venv "$TOOLS"
    "$TOOLS/bin/pip" install -q uv pipx
}
make_once "$TOOLS" make_tools

# Unpacks the wheel $1 into the folder $2, with its `highest` or `lowest-direct` dependencies ($3).
# Further arguments go to uv.
unpack() {
    set -- "$1" --resolution "$3" --target "$2" --python "$VENV/bin/python" "${@:4}"
    uv pip install --only-binary :all: -r "$ROOT/pyproject.toml" "${@:2}"
    uv pip install --no-deps "$@"
}

# Writes the program $1: Python with the packages in $2 first, started by the remaining words.
# As `sys.executable` names this program, child processes start in the same way.
wrap_python() {
    cat > "$1" <<END
#!/bin/bash
export PYTHONPATH=$(printf %q "$2") PYTHONEXECUTABLE=$(printf %q "$1")
exec $(printf '%q ' "${@:3}") "\$@"
END
    chmod +x "$1"
}

# `compare TITLE PYTHON shipped|compiles` checks the chipsynthd that this Python has.
compare() { PYTHONPATH=$ROOT "$VENV/bin/python" -P "$ROOT/tests/systems/shared/compare.py" "$@"; }

# Writes the program $1: this computer's Python with the packages in $2, on the processor $3 if one
# is named. NumPy's OpenBLAS has to choose its code for that processor, whatever the user has set.
x86_python() {
    [ $# = 2 ] || need_packages qemu-user
    wrap_python "$1" "$2" ${3:+env -u OPENBLAS_CORETYPE qemu-x86_64 -cpu "$3"} \
        "$(readlink -f "$VENV/bin/python")"
}

make_arm_system() {
    sources=/etc/apt/sources.list.d/debian.sources
    [ -e "$sources" ] || sources=/etc/apt/sources.list
    mmdebstrap --quiet --variant=extract --architectures=arm64 \
        --include=python3.11,libstdc++6,libasound2 bookworm "$1" "$sources"
    # qemu looks here first for every path, so only programs and libraries may stay.
    find "$1" -mindepth 1 -maxdepth 1 ! -name lib ! -name usr -exec rm -rf {} +
}

# Writes the program $1: Debian's ARM64 Python 3.11 with the packages in $2, on the processor $3.
arm_python() {
    need_packages qemu-user mmdebstrap
    system=$RIGS/debian-arm64
    make_once "$system" make_arm_system "$system"
    wrap_python "$1" "$2" env PYTHONHOME="$system/usr" \
        qemu-aarch64 -cpu "$3" -L "$system" "$system/usr/bin/python3.11"
}
ARM_WHEELS=(--python-version 3.11 --python-platform aarch64-manylinux_2_28)
