import importlib.util
import subprocess
import sys
import time
from pathlib import Path

import pandas as pd

ROOT = Path(__file__).parents[1]


def reference(name):
    return pd.read_csv(ROOT / "tests" / "reference" / f"{name}.csv")


def tool(name):
    """A script of tools/, as a module."""
    spec = importlib.util.spec_from_file_location(name, ROOT / "tools" / f"{name}.py")
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def tailbook(*arguments, **options):
    """Run the command line as a user would."""
    command = [sys.executable, "-m", "tailbook", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, **options)


def wait_for(condition, process):
    """Wait until the condition holds, while the process lives."""
    for _ in range(6000):
        if condition():
            return
        assert process.poll() is None, "the process ended first"
        time.sleep(0.05)
    raise TimeoutError
