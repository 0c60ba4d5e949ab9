"""Install tailbook into .venv at the versions of requirements.lock, with Python alone.

    python tools/install.py lab          # what `make` installs; also cluster, book and test
    python tools/install.py --installer pip lab

uv does the work, since it is many times faster than pip. It does not read pip's configuration,
so the settings that say where packages come from are handed to it.
"""

import argparse
import ast
import os
import subprocess
import sys
import venv
from pathlib import Path

OLDEST_PYTHON = (3, 11)
if sys.version_info < OLDEST_PYTHON:  # before any annotation that an old Python cannot read
    sys.exit("tailbook needs Python 3.11 or later: make PYTHON=python3.11")

ROOT = Path(__file__).resolve().parents[1]
LOCK = "requirements.lock"
EXTRAS = ("lab", "cluster", "book", "test")

# pip's settings, and the variables through which uv takes them.
_UV_VARIABLES = {
    "index-url": ["UV_DEFAULT_INDEX"],
    "extra-index-url": ["UV_INDEX"],
    "find-links": ["UV_FIND_LINKS"],
    "trusted-host": ["UV_INSECURE_HOST"],
    "cert": ["SSL_CERT_FILE"],
    "client-cert": ["SSL_CLIENT_CERT"],
    "proxy": ["HTTP_PROXY", "HTTPS_PROXY"],
}


def succeeds(*command: str | Path) -> bool:
    """Whether a command runs without error; its output is dropped."""
    try:
        return subprocess.run(command, capture_output=True).returncode == 0
    except OSError:
        return False


def environment(folder: Path) -> Path:
    """The Python of the virtual environment in ``folder``, with pip. One that exists is kept."""
    python = folder / "Scripts" / "python.exe" if os.name == "nt" else folder / "bin" / "python"
    if not (folder / "pyvenv.cfg").exists():
        venv.create(folder, symlinks=os.name != "nt")
    if not succeeds(python, "-c", f"import sys; sys.exit(sys.version_info < {OLDEST_PYTHON})"):
        sys.exit(f"The Python of {folder} is gone, or older than 3.11. Delete that folder and try again.")
    if not (succeeds(python, "-c", "import pip") or succeeds(python, "-m", "ensurepip", "--default-pip")):
        sys.exit(
            "This Python cannot put pip into a virtual environment, since it lacks ensurepip.\n"
            "On Debian or Ubuntu, run `sudo apt install python3-venv` and try again."
        )
    return python


def pip_settings(python: Path) -> dict[str, str]:
    """The settings that ``pip install`` takes from its files and from ``PIP_`` variables."""
    audible = {**os.environ, "PIP_QUIET": "0"}  # a quiet pip lists nothing
    listing = subprocess.check_output(
        [python, "-m", "pip", "config", "list"], text=True, env=audible
    ).splitlines()
    settings = {}
    for section in ("global.", "install.", ":env:."):  # the later one wins
        for line in listing:
            if line.startswith(section):
                name, value = line[len(section) :].split("=", 1)
                settings[name] = ast.literal_eval(value)
    return settings


def uv_variables(settings: dict[str, str]) -> dict[str, str]:
    """The environment in which uv looks where pip would. A variable that the user has set stays."""
    variables = {"UV_INDEX_STRATEGY": "unsafe-best-match"}  # pip's way: every index counts alike
    if bundle := os.environ.get("REQUESTS_CA_BUNDLE") or os.environ.get("CURL_CA_BUNDLE"):
        settings = {"cert": bundle, **settings}
    for name, value in settings.items():
        if name in ("cert", "client-cert"):
            value = os.path.expanduser(value)
        elif name == "find-links":
            value = ",".join(map(os.path.expanduser, value.split()))
        elif name in ("extra-index-url", "trusted-host"):
            value = " ".join(value.split())
        variables.update(dict.fromkeys(_UV_VARIABLES.get(name, []), value))
    return {**variables, **os.environ}


def run_pip(python: Path, *arguments: str) -> None:
    """Run ``pip install`` at the locked versions."""
    command = [str(python), "-m", "pip", "install", "--quiet", "--constraint", LOCK, *arguments]
    subprocess.run(command, cwd=ROOT, check=True)


def run_uv(python: Path, *arguments: str) -> None:
    """Run ``uv pip`` with pip's settings, after installing uv if it is missing."""
    if not succeeds(python, "-c", "import uv"):
        run_pip(python, "uv")
    settings = pip_settings(python)
    command = [str(python), "-m", "uv", "pip", *arguments, "--quiet", "--python", str(python)]
    if settings.get("no-index", "no").lower() in ("1", "true", "yes", "on"):
        command.append("--no-index")
    subprocess.run(command, cwd=ROOT, env=uv_variables(settings), check=True)


def install(python: Path, extras: list[str], installer: str) -> None:
    """Install the checkout in editable form, with the named extras."""
    named = f"[{','.join(extras)}]" if extras else ""
    print(f"Installing tailbook{named} into {python.parents[1]}", flush=True)
    if installer == "uv":
        # Without bytecode, a read-only environment would compile each module at every import.
        options = ["--compile-bytecode", "--constraint", LOCK, "--build-constraint", LOCK]
        run_uv(python, "install", *options, "--editable", f".{named}")
    else:
        run_pip(python, "hatchling", "editables")
        run_pip(python, "--no-build-isolation", "--editable", f".{named}")


def main() -> None:
    """Read the command line, and install."""
    parser = argparse.ArgumentParser(description="Install tailbook at the versions of requirements.lock.")
    parser.add_argument("extras", nargs="*", help=f"any of {', '.join(EXTRAS)}")
    parser.add_argument("--venv", type=Path, default=ROOT / ".venv", help="the virtual environment's folder")
    parser.add_argument("--installer", choices=["uv", "pip"], default="uv")
    parser.add_argument("--uv", nargs=argparse.REMAINDER, help="run `uv pip` with these arguments instead")
    options = parser.parse_args()
    for name in options.extras:
        if name not in EXTRAS:
            parser.error(f"unknown extra {name!r}; choose from {', '.join(EXTRAS)}")
    python = environment(options.venv.absolute())
    try:
        if options.uv:
            run_uv(python, *options.uv)
        else:
            install(python, options.extras, options.installer)
    except subprocess.CalledProcessError:
        message = "The installation failed; the reason is above."
        if options.installer == "uv" and not options.uv:
            message += (
                " If pip works here and uv does not, run `make INSTALLER=pip`, or give --installer pip."
            )
        sys.exit(message)


if __name__ == "__main__":
    main()
