# The set-up that the other scripts share. They set ROOT to the checkout, then source this file.
# Everything is said on standard error, which leaves standard output to the command that follows.

VENV=$ROOT/.venv
# The checkout is installed in place, so with this set every start would compile it again.
unset PYTHONDONTWRITEBYTECODE

say() { printf '%s\n' "$*" >&2; }

as_root() {
    if [ "$(id -u)" = 0 ]; then "$@"; else sudo -n "$@"; fi
}

# Installs those of the Debian packages that are missing. Where it may not, it prints how and fails.
need_packages() {
    missing=
    for package in "$@"; do
        status=$(dpkg-query -W -f '${db:Status-Status}\n' "$package" 2>/dev/null) || true
        printf '%s\n' "$status" | grep -qx installed || missing="$missing $package"
    done
    [ -n "$missing" ] || return 0
    if ! command -v apt-get >/dev/null; then
        say "This needs your system's equivalents of these Debian packages:$missing"
        return 1
    fi
    if as_root true 2>/dev/null; then
        say "Installing with apt:$missing"
        # Two of our own may run at once, and apt waits for only one of its locks.
        apt="flock -o /etc/apt env DEBIAN_FRONTEND=noninteractive apt-get -qq"
        apt="$apt -o DPkg::Lock::Timeout=120"
        as_root $apt update >&2 || true  # one dead repository need not matter
        as_root $apt install --no-install-recommends --no-remove $missing </dev/null >/dev/null &&
            return 0
    fi
    say "Some system packages are missing. To install them:"
    say "    sudo apt-get install$missing"
    return 1
}

is_at_least() { "$1" -c "import sys; sys.exit(sys.version_info < (3, $2))" 2>/dev/null; }

# The oldest versions come first, as they have wheels on every system. `python3` may be too new.
find_python() {
    for python in ${PYTHON:+"$PYTHON"} python3.12 python3.11 python3.13 python3.14 python3.15 \
        python3 python; do
        is_at_least "$python" 11 && return 0
    done
    return 1
}

make_venv() {
    if ! find_python && ! { need_packages python3 && find_python; }; then
        say "chipsynthd needs Python 3.11 or later. Install one, or name it in \$PYTHON."
        exit 1
    fi
    "$python" -c 'import ensurepip' 2>/dev/null ||
        need_packages "$("$python" -c 'import sys; print("python3.%d-venv" % sys.version_info[1])')"
    say "Making a virtual environment in $VENV"
    "$python" -m venv --clear "$VENV" >&2
}

# Installs the checkout with the extra $1, unless this pyproject.toml is already installed from here.
# Further arguments go to pip.
need_venv() {
    extra=$1
    shift
    wanted="$ROOT $(cksum <"$ROOT/pyproject.toml")"
    stamp=$VENV/installed-$extra
    if [ "$(cat "$stamp" 2>/dev/null)" = "$wanted" ] && [ -x "$VENV/bin/python" ]; then return 0; fi
    "$VENV/bin/python" -m pip --version >/dev/null 2>&1 || make_venv
    say "Installing chipsynthd's Python packages, which takes a minute"
    if ! "$VENV/bin/python" -m pip install --quiet --disable-pip-version-check "$@" \
        --editable "$ROOT[$extra]" </dev/null >&2; then
        say "pip failed, for the reason above. Mend that and run this again."
        exit 1
    fi
    printf '%s\n' "$wanted" >"$stamp"
}

# Rendering works without these, so a failure is left to the command that needs them.
need_sound_libraries() {
    [ "$(uname)" = Linux ] || return 0  # elsewhere the wheels bring their own
    PATH=$PATH:/sbin:/usr/sbin ldconfig -p 2>/dev/null | grep -q 'libportaudio\.so' ||
        need_packages libportaudio2 || true
}
