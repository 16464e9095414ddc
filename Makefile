# make figures ARGS='fig06 --config replicates=4'
PYTHON ?= python3
BIN := .venv/bin
FOR_FIGURES := .venv/installed
FOR_TESTS := .venv/installed-dev

PACKAGES := --no-deps --requirement requirements.txt
DEV_PACKAGES := --no-deps --requirement requirements-dev.txt
# The pinned numba has no wheels for Intel Macs, so there pip takes the last one that has.
ifeq ($(shell uname -sm),Darwin x86_64)
PACKAGES := --prefer-binary --editable . hatchling editables
DEV_PACKAGES := --prefer-binary --editable '.[all,dev]'
endif

.PHONY: figures setup test lint benchmark docs

figures: $(FOR_FIGURES)
	$(BIN)/ellicell pipeline --cores all $(ARGS)

setup: $(FOR_TESTS)

test: $(FOR_TESTS)
	$(BIN)/pytest --quiet --numprocesses auto --dist loadgroup $(ARGS)

lint: $(FOR_TESTS)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/snakefmt --check Snakefile workflow/rules
	$(BIN)/mypy
	npx --yes oxlint@1.97.0 --deny-warnings workflow/explorer
	npx --yes oxfmt@0.80.0 --check workflow/explorer

benchmark: $(FOR_TESTS)
	PYTHONPATH=tests:docs $(BIN)/python benchmarks/run.py $(ARGS)

docs: $(FOR_FIGURES)
	$(BIN)/python docs/generate.py

# pip would compile the packages on one core, with their tests. Our own code is compiled too, since
# under PYTHONDONTWRITEBYTECODE every job would compile it again.
COMPILE := $(BIN)/python -m compileall -qq -j 0 -x '/tests/' .venv/lib workflow || true

$(FOR_FIGURES): requirements.txt pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(0 if (3, 11) <= sys.version_info < (3, 15) else "The pinned libraries need Python 3.11 to 3.14. Name one: make PYTHON=python3.13")'
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --no-compile $(PACKAGES)
	$(BIN)/python -m pip install --quiet --no-deps --no-build-isolation --editable .
	$(COMPILE)
	touch $@

$(FOR_TESTS): $(FOR_FIGURES) requirements-dev.txt
	$(BIN)/python -m pip install --quiet --no-compile $(DEV_PACKAGES)
	$(COMPILE)
	touch $@
