# The types of a released import path; see _moved.py.
from tailbook_compendium.headlines import *  # noqa: F403
