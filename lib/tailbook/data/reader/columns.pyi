# The types of a released import path; see _moved.py.
from tailbook_compendium.reader.columns import *  # noqa: F403
