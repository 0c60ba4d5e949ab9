STUDY ?= all
BOOK ?= build/book
INSTALLER ?= uv
PROFILE := paper
SEED := 1
VENV := .venv
ifeq ($(OS),Windows_NT)
PYTHON ?= python
SCRIPTS := Scripts
else
PYTHON ?= python3
SCRIPTS := bin
endif
BIN := $(VENV)/$(SCRIPTS)
# An empty file for each extra of pyproject.toml says when it was installed.
READY := $(VENV)/.installed-lab
CLUSTER_TOOLS := $(VENV)/.installed-cluster
BOOK_TOOLS := $(VENV)/.installed-book
TEST_TOOLS := $(VENV)/.installed-test
# Once .venv exists its own Python serves, so PYTHON need be given only once.
INSTALL := $(or $(wildcard $(BIN)/python),$(PYTHON)) tools/install.py
RUN := $(BIN)/tailbook run $(STUDY) $(if $(JOBS),--jobs $(JOBS))
SPREADS_paper := results/rounding
SPREADS_quick := tests/notebooks/snapshots/rounding
# The snapshots are made without the downloads, so their spreads look for them in a folder that has none.
DATA_quick := TAILBOOK_DATA=$(VENV)

.PHONY: quick paper sensitivity rounding verify results prose data test snapshots lint lab book students bench cluster env lock floors clean help
.NOTPARALLEL:

quick: $(READY) ## (default) run every study at the quick profile into build/quick/; STUDY=name for one
	$(RUN) --profile quick --out build/quick
	@echo "The executed notebooks are in build/quick/. Open them with: make lab"

paper: $(READY) ## run at the book's settings into build/paper/; STUDY=name for one, JOBS=n for n cores
	$(RUN) --profile paper --out build/paper

sensitivity: $(READY) ## measure how far the results move between data vendors, into data/derived/sensitivity/
	$(BIN)/tailbook sensitivity $(STUDY) $(if $(JOBS),--jobs $(JOBS))

rounding: $(READY) ## add what rounding moves on two more copies (SEED=n) to results/rounding/; PROFILE=quick for the snapshots
	$(DATA_$(PROFILE)) $(BIN)/tailbook rounding $(STUDY) --profile $(PROFILE) --seed $(SEED) --spreads $(SPREADS_$(PROFILE)) $(if $(JOBS),--jobs $(JOBS))

verify: $(READY) ## say whether build/paper/ has the same results as results/, apart from rounding
	$(BIN)/tailbook verify

results: $(READY) ## promote build/paper/ to results/
	$(BIN)/tailbook promote

prose: $(READY) ## carry a change to the notebooks' prose into results/, with no run
	$(BIN)/tailbook prose

data: $(READY) ## download the documents' own series into data/raw/
	$(BIN)/tailbook data

test: lint $(BOOK_TOOLS) $(CLUSTER_TOOLS) ## ruff, mypy, pytest and nbval
	$(BIN)/pytest -q -n 2 --dist loadfile --nbval-lax --nbval-current-env notebooks tests

snapshots: $(TEST_TOOLS) ## accept the quick profile's tables as the ones that `make test` expects
	$(BIN)/pytest -q -n 2 --dist loadfile --nbval-lax --nbval-current-env notebooks --accept-tables

lint: $(TEST_TOOLS) ## ruff and mypy alone
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

lab: $(READY) ## open JupyterLab
	JUPYTER_PREFER_ENV_PATH=1 $(BIN)/jupyter lab

book: $(BOOK_TOOLS) ## build the HTML book from results/ and docs/ into build/book/; only changed pages are built again
	rm -rf $(BOOK)-source
	mkdir -p $(BOOK)-source/docs
	cp -Rp docs/book/. results $(BOOK)-source
	cp -p docs/*.md $(BOOK)-source/docs
	$(BIN)/sphinx-build -q -W --keep-going -d $(BOOK)-pages $(BOOK)-source $(BOOK) || { rm -rf $(BOOK)-pages; exit 1; }
	@echo "Open $(BOOK)/index.html"

students: $(READY) ## write the notebooks without their solutions into build/students/
	$(BIN)/tailbook students

bench: $(READY) ## measure speed beside the arch package
	$(BIN)/python benchmarks/refit.py
	$(BIN)/python benchmarks/first_minute.py
	$(BIN)/python benchmarks/kernels.py
	$(BIN)/python benchmarks/scaling.py

cluster: $(CLUSTER_TOOLS) ## install dask, for runs on several machines

env: $(READY) $(CLUSTER_TOOLS) $(BOOK_TOOLS) $(TEST_TOOLS) ## install everything in requirements.lock into .venv

$(VENV)/.installed-%: requirements.lock pyproject.toml
	@$(INSTALL) --venv $(VENV) --installer $(INSTALLER) $*
	@touch $@

# It cannot wait for $(READY): a lock that is out of date may no longer install.
lock: ## rewrite requirements.lock from pyproject.toml, keeping the pins that still hold; UPGRADE=name lifts one
	$(INSTALL) --venv $(VENV) --uv compile pyproject.toml --all-extras \
		--group install --group intel-mac --universal --python-version 3.11.0 --no-header --no-annotate \
		$(addprefix --upgrade-package ,$(UPGRADE)) --output-file requirements.lock

floors: ## run the library's tests on the oldest versions that pyproject.toml allows
	rm -rf build/floors
	$(INSTALL) --venv build/floors --uv install --compile-bytecode \
		--resolution lowest-direct --editable ".[cluster,test]"
	build/floors/$(SCRIPTS)/pytest -q -n 2 --dist loadfile tests --ignore tests/test_book.py

clean: ## remove build/, with the cache and compiled code
	rm -rf build

help: ## this list
	@awk -F ':.*## ' '/^[a-z]+:.*## / {printf "make %-12s %s\n", $$1, $$2}' Makefile
