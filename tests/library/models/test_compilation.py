import os
import shutil
import subprocess
import sys

import numpy as np
import pytest
from helpers import ROOT

import tailbook as tb
from tailbook.models import search
from tailbook.models.quadratic import make_positive, scratch_rows
from tailbook.support.workers import COMPILING

FIT = """
import tailbook as tb
model = tb.Model("ar1", "gjr", "std")
print(tb.rolling_forecast(tb.load_returns("sp500", "2005", "2009"), model, 1000, 10).sigma.to_numpy().tobytes().hex())
"""


def test_compiled_loaded_and_damaged_machine_code_give_the_same_bits(tmp_path):
    shutil.copytree(ROOT / "lib", tmp_path / "lib")
    shutil.copytree(ROOT / "data", tmp_path / "data", ignore=shutil.ignore_patterns("raw"))

    def run():
        variables = os.environ | {
            "PYTHONPATH": str(tmp_path / "lib"),
            "NUMBA_CACHE_DIR": str(tmp_path / "code"),
        }
        return subprocess.run(
            [sys.executable, "-c", FIT], env=variables, check=True, stdout=subprocess.PIPE
        ).stdout

    compiled = run()
    assert run() == compiled
    (stored,) = tmp_path.rglob("garch._recursion*.nbc")
    whole = stored.read_bytes()
    stored.write_bytes(whole[:4000] + bytes(512) + whole[4512:])
    (short,) = tmp_path.rglob("*student_density*.nbc")
    short.write_bytes(short.read_bytes()[:1000])
    assert run() == compiled
    assert stored.read_bytes()[4000:4512] != bytes(512)


def test_with_the_compiler_off_the_answers_are_the_same():
    program = """
import tailbook as tb
r = tb.load_returns("sp500", "2007", "2007")[:110]
for model in tb.Model(innovations="std"), tb.Model("zero", "egarch"), tb.Model("zero", "constant", "nig"), tb.HS():
    print(tb.rolling_forecast(r, model, 100, 10).es(0.025).mean())
"""
    command = [sys.executable, "-W", "error::RuntimeWarning", "-c", program]
    compiled, as_python = (
        np.array(subprocess.check_output(command, env=os.environ | {"NUMBA_DISABLE_JIT": off}).split(), float)
        for off in "01"
    )
    assert as_python == pytest.approx(compiled, rel=1e-3)


def test_machine_code_follows_an_edit_to_a_kernel_of_another_subpackage(tmp_path):
    package = shutil.copytree(ROOT / "lib" / "tailbook", tmp_path / "tailbook")
    kernel = "from tailbook.support.jit import kernel\n{}\n@kernel\ndef {}():\n    return {}\n"
    for part in ("lower", "upper"):
        (package / part).mkdir()
    inner = package / "lower" / "inner.py"
    inner.write_text(kernel.format("", "inner", "1"))
    (package / "upper" / "outer.py").write_text(
        kernel.format("from tailbook.lower.inner import inner", "outer", "inner()")
    )

    def run(first=""):
        code = f"{first}\nfrom tailbook.upper.outer import outer; print(outer())"
        variables = os.environ | {"PYTHONPATH": str(tmp_path), "NUMBA_CACHE_DIR": str(tmp_path / "code")}
        return int(subprocess.check_output([sys.executable, "-B", "-c", code], env=variables))

    assert run() == 1
    # The edit comes after the source was hashed, and before the edited file is imported.
    edited = kernel.format("", "inner", "22")
    assert (
        run(f"import tailbook.support.jit, pathlib; pathlib.Path({str(inner)!r}).write_text({edited!r})")
        == 22
    )
    inner.write_text(kernel.format("", "inner", "333"))
    assert run() == 333


@pytest.mark.parametrize(
    "names",
    [
        ("constant", "garch", "std"),
        ("ar1", "egarch", "ged"),
        ("zero", "aparch", "norm"),
        ("ar1", "gjr", "nig"),
    ],
)
def test_the_search_gives_the_same_bits_as_python_and_compiled(sp500, monkeypatch, names):
    fits = []
    for as_python in (True, False):
        monkeypatch.setattr(search._Uncompiled, "is_quicker", lambda self, answer=as_python: answer)
        fits.append(tb.Model(*names).fit(sp500["2007"]))
    assert fits[0].params.to_dict() == fits[1].params.to_dict() and fits[0].loglik == fits[1].loglik


@pytest.mark.parametrize("size", [1, 2, 6, 11])
def test_a_curvature_is_made_positive_as_lapack_would(size):
    matrix = np.random.default_rng(size).standard_normal((size, size)) + np.diag(np.arange(size) - 2.0)
    scale = np.sqrt(np.maximum(np.abs(np.diag(matrix)), 1e-2))
    values, vectors = np.linalg.eigh((matrix + matrix.T) / 2 / np.outer(scale, scale))
    make_positive(matrix, np.empty((scratch_rows(size), size)))
    np.testing.assert_allclose(
        matrix, vectors * np.abs(values) @ vectors.T * np.outer(scale, scale), atol=1e-11
    )


def test_two_processes_that_need_a_kernel_compile_it_once(tmp_path):
    program = "import tailbook as tb; tb.laws.empirical_law([-1, 1]).cdf(0)"
    variables = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
    both = [
        subprocess.Popen([sys.executable, "-c", program], env=variables, stderr=subprocess.PIPE, text=True)
        for _ in range(2)
    ]
    assert sorted(process.communicate()[1].strip() for process in both) == ["", COMPILING]


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux forks")
def test_forked_tasks_keep_their_order_and_pass_on_an_error():
    program = """
import os
from tailbook.support.workers import forking, run_tasks
with forking():
    numbers, processes = zip(*run_tasks(lambda n: (n * n, os.getpid()), range(5), "squares", 2))
    assert numbers == (0, 1, 4, 9, 16) and os.getpid() not in processes
    run_tasks(lambda n: 1 / n, [1, 0], "inverses", 2)
"""
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert done.stderr.endswith("ZeroDivisionError: division by zero\n")
