PYTHON ?= python3
STUDY ?= all
BOOK ?= build/book
VENV := .venv
BIN := $(VENV)/bin
READY := $(VENV)/.installed
RUN := $(BIN)/tailbook run $(STUDY) $(if $(JOBS),--jobs $(JOBS))

.PHONY: quick paper verify results data test snapshots lint lab book students bench env lock clean help

quick: $(READY) ## (default) run every study at the quick profile into build/quick/; STUDY=name for one
	$(RUN) --profile quick --out build/quick
	@echo "The executed notebooks are in build/quick/. Open them with: make lab"

paper: $(READY) ## run at the documents' own settings into build/paper/; STUDY=name for one, JOBS=n for n cores
	$(RUN) --profile paper --out build/paper

verify: $(READY) ## compare build/paper/ with results/
	$(BIN)/tailbook verify

results: $(READY) ## promote build/paper/ to results/
	$(BIN)/tailbook promote

data: $(READY) ## download the documents' own series into data/raw/
	$(BIN)/tailbook data

test: lint ## ruff, mypy, pytest and nbval
	$(BIN)/pytest -q -n 2 --dist loadfile --nbval-lax --nbval-current-env notebooks tests

snapshots: $(READY) ## accept the quick profile's tables as the ones that `make test` expects
	$(BIN)/pytest -q -n 2 --dist loadfile --nbval-lax --nbval-current-env notebooks --accept-tables

lint: $(READY) ## ruff and mypy alone
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

lab: $(READY) ## open JupyterLab
	$(BIN)/jupyter lab

book: $(READY) ## build the HTML book from results/ and docs/ into build/book/
	rm -rf $(BOOK) $(BOOK)-source
	mkdir -p $(BOOK)-source/docs
	cp -R docs/book/. results $(BOOK)-source
	cp docs/*.md $(BOOK)-source/docs
	$(BIN)/sphinx-build -q -W --keep-going -d $(BOOK)-source/.doctrees $(BOOK)-source $(BOOK)
	@echo "Open $(BOOK)/index.html"

students: $(READY) ## write the notebooks without their solutions into build/students/
	$(BIN)/tailbook students

bench: $(READY) ## measure speed beside the arch package
	$(BIN)/python benchmarks/refit.py
	$(BIN)/python benchmarks/kernels.py
	$(BIN)/python benchmarks/scaling.py

env: $(READY) ## create .venv from requirements.lock

$(READY): requirements.lock pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit("tailbook needs Python 3.11 or later: make PYTHON=python3.11" if sys.version_info < (3, 11) else 0)'
	$(PYTHON) -m venv $(VENV)
	$(BIN)/pip install --quiet -r requirements.lock
	$(BIN)/pip install --quiet --no-deps --no-build-isolation -e .
	touch $@

lock: ## rewrite requirements.lock from the packages in .venv
	$(BIN)/pip freeze --exclude-editable > requirements.lock

clean: ## remove build/, with the cache and compiled code
	rm -rf build

help: ## this list
	@awk -F ':.*## ' '/^[a-z]+:.*## / {printf "make %-9s %s\n", $$1, $$2}' Makefile
