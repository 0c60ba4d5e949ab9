"""The lock holds what pyproject.toml asks for on every platform, and the installer explains itself."""

import os
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
from helpers import ROOT, tool
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
EXTRAS = PROJECT["optional-dependencies"]
WANTED = [Requirement(line) for lines in (PROJECT["dependencies"], *EXTRAS.values()) for line in lines]
# Google Colab in August 2026.
ON_COLAB = {
    "numpy": "2.1.3",
    "scipy": "1.16.3",
    "pandas": "2.2.3",
    "numba": "0.61.2",
    "statsmodels": "0.14.6",
    "matplotlib": "3.10.0",
    "seaborn": "0.13.2",
    "nbclient": "0.10.4",
    "nbformat": "5.11.1",
    "jupyter-client": "7.4.9",
    "ipykernel": "6.17.1",
    "ipython": "7.34.0",
    "ipywidgets": "7.7.1",
    "mistune": "3.3.4",
    "joblib": "1.5.3",
    "pooch": "1.9.0",
    "requests": "2.32.4",
    "charset-normalizer": "3.4.9",
    "filelock": "3.32.3",
    "pillow": "11.3.0",
    "platformdirs": "4.11.3",
    "pyyaml": "6.0.3",
    "tqdm": "4.67.3",
    "typer": "0.27.1",
}
PLATFORMS = [("linux", "x86_64"), ("darwin", "arm64"), ("darwin", "x86_64"), ("win32", "AMD64")]


@pytest.fixture(scope="module")
def installer():
    return tool("install")


def test_every_dependency_has_a_floor():
    assert [r.name for r in WANTED if not {">=", "=="} & {s.operator for s in r.specifier}] == []


def test_an_install_on_colab_keeps_the_versions_that_are_there():
    assert [r.name for r in WANTED if r.name in ON_COLAB and ON_COLAB[r.name] not in r.specifier] == []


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
    for name in [name for name in os.environ if name.startswith(("PIP_", "UV_", "SSL_"))]:
        monkeypatch.delenv(name)
    (tmp_path / "pip.conf").write_text(
        "[global]\nquiet = 1\ncert = ~/ca.pem\nindex-url = /mirrors/general\n"
        "find-links =\n  /one\n  /two\n[install]\nindex-url = /mirrors/mirror\n"
    )
    monkeypatch.setenv("PIP_CONFIG_FILE", str(tmp_path / "pip.conf"))
    monkeypatch.setenv("PIP_EXTRA_INDEX_URL", "/mirrors/extra")
    variables = installer.uv_variables(installer.pip_settings(Path(sys.executable)))
    assert variables["UV_DEFAULT_INDEX"] == "/mirrors/mirror"
    assert (variables["UV_INDEX"], variables["UV_FIND_LINKS"]) == ("/mirrors/extra", "/one,/two")
    assert variables["SSL_CERT_FILE"] == str(Path.home() / "ca.pem")
    monkeypatch.setenv("REQUESTS_CA_BUNDLE", "/certificates/firm.pem")
    assert installer.uv_variables({})["SSL_CERT_FILE"] == "/certificates/firm.pem"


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
