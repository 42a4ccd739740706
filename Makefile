PYTHON ?= python3
CORES ?= 2
BIN := .venv/bin
PIP := $(BIN)/python -m pip install --quiet --constraint constraints.txt

.PHONY: run test lint bench

run: .venv/installed
	$(BIN)/python -m coilpump run -- --cores $(CORES)

test: .venv/installed-test
	$(BIN)/python -m pytest --quiet --numprocesses $(CORES) --dist loadgroup

lint: .venv/installed-test node_modules/installed
	$(BIN)/python -m ruff check .
	$(BIN)/python -m ruff format --check .
	$(BIN)/python -m mypy
	$(BIN)/python -m snakemake --lint
	npm run --silent lint

bench: .venv/installed-test
	$(BIN)/python -m benchmarks $(ONLY)

.venv/installed: pyproject.toml constraints.txt
	$(PYTHON) -m venv .venv
	$(PIP) --editable .
	touch $@

.venv/installed-test: .venv/installed
	$(PIP) --editable ".[test]"
	touch $@

node_modules/installed: package.json
	npm install --silent --no-audit --no-fund
	touch $@
