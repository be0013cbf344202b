PYTHON ?= python3
BIN := .venv/bin
LOWEST := .venv/lowest

.PHONY: demo test test-lowest lint docs bench

demo: .venv/has-library
	$(BIN)/clearing-register demo

test: .venv/has-test
	$(BIN)/pytest -n auto

# A quick part of the tests, in which every library is used, on the lowest versions that pyproject.toml declares.
test-lowest: $(LOWEST)/has-test
	$(LOWEST)/bin/pytest -n auto -k "not postgres or test_postgres or test_subscriptions" \
		tests/cli/test_operators_page.py tests/cli/test_terminal.py tests/cli/test_trading.py \
		tests/cli/test_workbooks.py tests/folders/test_queue.py tests/messages/test_word_forms.py \
		tests/platform/test_pydantic.py tests/release/test_format_1.py tests/reports/test_xml.py \
		tests/rules/account tests/rules/paper tests/rules/time \
		tests/storage/test_encryption.py tests/storage/test_postgres.py tests/storage/test_subscriptions.py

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

$(LOWEST)/has-test: pyproject.toml .ci/lowest.py | .venv/made
	$(BIN)/python -m venv --clear $(LOWEST)
	$(BIN)/python .ci/lowest.py > $(LOWEST)/constraints.txt
	$(LOWEST)/bin/python -m pip install --quiet --disable-pip-version-check -c $(LOWEST)/constraints.txt -e ".[test]"
	touch $@

.venv/has-%: pyproject.toml | .venv/made
	$(BIN)/python -m pip install --quiet --disable-pip-version-check -e ".[$*]"
	touch $@
