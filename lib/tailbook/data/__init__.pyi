# The types of a released import path; see _moved.py.
from tailbook_compendium.data import *  # noqa: F403
