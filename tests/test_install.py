"""The lock holds what pyproject.toml asks for on every platform, and the installer explains itself."""

import importlib.util
import os
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
from helpers import ROOT
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
EXTRAS = PROJECT["optional-dependencies"]
WANTED = [Requirement(line) for lines in (PROJECT["dependencies"], *EXTRAS.values()) for line in lines]
PLATFORMS = [("linux", "x86_64"), ("darwin", "arm64"), ("darwin", "x86_64"), ("win32", "AMD64")]


@pytest.fixture(scope="module")
def installer():
    spec = importlib.util.spec_from_file_location("install", ROOT / "tools" / "install.py")
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def test_every_dependency_has_a_floor():
    assert [r.name for r in WANTED if not {">=", "=="} & {s.operator for s in r.specifier}] == []


@pytest.mark.parametrize("python", ["3.11.0", "3.12.0", "3.13.0", "3.14.0"])
@pytest.mark.parametrize(("system", "machine"), PLATFORMS)
def test_the_lock_has_one_pin_for_each_dependency(python, system, machine):
    platform = {
        "python_full_version": python,
        "python_version": python.rpartition(".")[0],
        "sys_platform": system,
        "platform_machine": machine,
        "os_name": "nt" if system == "win32" else "posix",
    }
    lock = map(Requirement, (ROOT / "requirements.lock").read_text().splitlines())  # so no index address
    pins = [pin for pin in lock if pin.marker is None or pin.marker.evaluate(platform)]
    versions = {canonicalize_name(pin.name): str(pin.specifier).removeprefix("==") for pin in pins}
    assert len(versions) == len(pins) and not any(pin.url for pin in pins)
    assert [r.name for r in WANTED if versions[canonicalize_name(r.name)] not in r.specifier] == []
    assert ("pywinpty" in versions) == (system == "win32")


def test_uv_is_given_the_index_of_pips_configuration(installer, tmp_path, monkeypatch):
    for name in [name for name in os.environ if name.startswith(("PIP_", "UV_"))]:
        monkeypatch.delenv(name)
    (tmp_path / "pip.conf").write_text(
        "[global]\nindex-url = /mirrors/general\nfind-links =\n  /one\n  /two\n[install]\nindex-url = /mirrors/mirror\n"
    )
    monkeypatch.setenv("PIP_CONFIG_FILE", str(tmp_path / "pip.conf"))
    monkeypatch.setenv("PIP_EXTRA_INDEX_URL", "/mirrors/extra")
    variables = installer.uv_variables(installer.pip_settings(Path(sys.executable)))
    assert variables["UV_DEFAULT_INDEX"] == "/mirrors/mirror"
    assert (variables["UV_INDEX"], variables["UV_FIND_LINKS"]) == ("/mirrors/extra", "/one,/two")


def test_a_python_without_ensurepip_is_told_what_to_install(installer, tmp_path, monkeypatch):
    (tmp_path / "ensurepip.py").write_text("raise ModuleNotFoundError('ensurepip')")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    with pytest.raises(SystemExit, match="apt install python3-venv"):
        installer.environment(tmp_path / "venv")


def test_an_environment_whose_python_is_gone_is_not_overwritten(installer, tmp_path):
    (tmp_path / "pyvenv.cfg").write_text("home = gone")
    with pytest.raises(SystemExit, match="Delete that folder"):
        installer.environment(tmp_path)


def planned(target, *variables):
    """The commands of a make target on a fresh machine."""
    command = ["make", "--dry-run", "--always-make", "--no-print-directory", target, *variables]
    return subprocess.check_output(command, cwd=ROOT, text=True).splitlines()


@pytest.mark.parametrize(
    ("target", "extras"),
    [("quick", {"lab"}), ("book", {"book"}), ("test", {"test", "book", "cluster"}), ("env", set(EXTRAS))],
)
def test_a_target_installs_what_it_needs_and_no_more(installer, target, extras):
    assert {line.split()[-1] for line in planned(target) if "tools/install.py" in line} == extras
    assert extras <= set(installer.EXTRAS)


def test_windows_keeps_programs_in_scripts():
    assert planned("verify", "OS=Windows_NT")[-1] == ".venv/Scripts/tailbook verify"
