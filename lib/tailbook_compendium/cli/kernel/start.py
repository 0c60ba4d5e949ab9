"""The program that the runner starts as a notebook's kernel: ipykernel, without the user's settings."""

from ipykernel.kernelapp import IPKernelApp
from IPython.core import application

from tailbook_compendium.cli.kernel.plain_matplotlib import import_plain_matplotlib
from tailbook_compendium.outside_input import OUTSIDE_INPUT

if __name__ == "__main__":
    import_plain_matplotlib("module://matplotlib_inline.backend_inline")
    # The runner gives IPython an empty profile; these are the other places with settings and startup files.
    application.SYSTEM_CONFIG_DIRS.clear()
    application.ENV_CONFIG_DIRS.clear()
    kernel = IPKernelApp.instance(ignore_cwd=True, exec_PYTHONSTARTUP=False)
    kernel.initialize()
    OUTSIDE_INPUT.watch()  # only now, since the kernel's own files are new in every run
    kernel.start()
