"""The Jupyter kernel in which the runner executes a notebook."""
