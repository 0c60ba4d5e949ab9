# The types of a released import path; see _moved.py.
from tailbook_compendium.reader import *  # noqa: F403
