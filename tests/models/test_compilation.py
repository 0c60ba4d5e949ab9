import os
import shutil
import subprocess
import sys

from helpers import ROOT

FIT = """
import tailbook as tb
model = tb.Model("ar1", "gjr", "std")
print(tb.rolling_forecast(tb.load_returns("sp500", "2005", "2009"), model, 1000, 10).sigma.to_numpy().tobytes().hex())
"""


def test_compiled_loaded_and_damaged_machine_code_give_the_same_bits(tmp_path):
    shutil.copytree(ROOT / "lib", tmp_path / "lib")
    (tmp_path / "data").mkdir()
    shutil.copy(ROOT / "data" / "sources.csv", tmp_path / "data")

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
    stored.write_bytes(stored.read_bytes()[:1000])
    assert run() == compiled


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
