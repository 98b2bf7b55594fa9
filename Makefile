PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet -c constraints.txt

.PHONY: install demo test lint bench reference

install: .venv/installed

.venv/installed: pyproject.toml constraints.txt
	$(PYTHON) -m venv .venv
	$(INSTALL) -e .
	touch $@

.venv/dev-installed: .venv/installed
	$(INSTALL) -e ".[dev]"
	touch $@

demo: install
	$(BIN)/driveopt run configs/crane_range.toml --fresh

test: .venv/dev-installed
	$(BIN)/python -m pytest -q -n 2

lint: .venv/dev-installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

bench: .venv/dev-installed
	$(BIN)/python -m benchmarks.speed

reference: .venv/dev-installed
	$(BIN)/python -m tests.docs.study_keys
