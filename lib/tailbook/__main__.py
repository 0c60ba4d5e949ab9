"""``python -m tailbook``."""

import os
import sys

# `python -m` searches the current folder first, where a student's own typer.py would pass for the package.
# The folder stays only if tailbook itself is installed in it.
if not sys.flags.safe_path and sys.path[0] != os.path.dirname(os.path.dirname(__file__)):
    del sys.path[0]

from tailbook_compendium.cli import main

main()
