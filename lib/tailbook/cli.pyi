# The types of a released import path; see _moved.py.
from tailbook_compendium.cli import app as app
from tailbook_compendium.cli import main as main
