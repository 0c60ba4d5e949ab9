# For conda and Binder. Nothing is pinned, so that the Jupyter of Binder's image stays as it is.
name: tailbook
channels:
  - conda-forge
dependencies:
  - python=3.11
  - jupyterlab
  - make
  - pip
  - pip:
      - -e .
