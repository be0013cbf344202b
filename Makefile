PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test lint docs bench

demo: .venv/has-library
	$(BIN)/clearing-register demo

test: .venv/has-test
	$(BIN)/pytest -n auto

lint: .venv/has-test .venv/has-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/basedpyright
	$(BIN)/lint-imports

# Rewrites the reference pages and the XSDs from the declarations.
docs: .venv/has-test
	$(BIN)/python docs/generate.py

bench: .venv/has-test
	$(BIN)/python benchmarks/run.py

.venv/made:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed: make PYTHON=...")'
	$(PYTHON) -m venv .venv
	touch $@

.venv/has-library: pyproject.toml | .venv/made
	$(BIN)/python -m pip install --quiet --disable-pip-version-check -e .
	touch $@

.venv/has-%: pyproject.toml | .venv/made
	$(BIN)/python -m pip install --quiet --disable-pip-version-check -e ".[$*]"
	touch $@
