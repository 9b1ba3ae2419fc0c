PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --constraint constraints.txt --editable

.PHONY: run test lowest check browser benchmarks pins

run: .venv/.run
	$(BIN)/spp serve $(ARGS)

# Sources and kernels are compiled first, or each process that a test starts would do so again.
test: .venv/.dev browser
	$(BIN)/python -m compileall -q spp_core backend frontend sample_data benchmarks
	$(BIN)/python -m tests.compile_kernels
	$(BIN)/python -m pytest --numprocesses auto --maxprocesses 4 --dist worksteal $(ARGS)

# The tests that need no browser, on the lowest versions that pyproject.toml allows.
lowest:
	$(PYTHON) -m venv --clear .venv/lowest
	$(PYTHON) -m tests.lowest_versions > .venv/lowest/constraints.txt
	.venv/lowest/bin/python -m pip install --quiet --constraint .venv/lowest/constraints.txt --editable '.[dev]'
	.venv/lowest/bin/python -m pytest --ignore tests/browser $(ARGS)

check: .venv/.dev node_modules/.package-lock.json
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	npm run --silent check
	$(BIN)/lint-imports --no-cache

browser: .venv/.dev
	@sh .ci/get-browser $(BIN)/python

# ARGS is the networks' folder, and perhaps some parts. Without it, the parts are listed.
benchmarks: .venv/.dev
	$(BIN)/python -m benchmarks $(ARGS)

# Needs uv. Add ARGS=--upgrade to move to the newest versions.
pins:
	uv pip compile pyproject.toml --all-extras --universal --python-version 3.11 \
		--no-header --no-annotate --quiet --output-file constraints.txt $(ARGS)

node_modules/.package-lock.json: package.json package-lock.json
	npm ci --silent --no-audit --no-fund

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("Python 3.11 or later is needed: name one with make PYTHON=...")'
	$(PYTHON) -m venv .venv

.venv/.run: pyproject.toml constraints.txt | $(BIN)/python
	@echo "Installing into .venv, which takes a minute or two."
	$(INSTALL) .
	@touch $@

.venv/.dev: pyproject.toml constraints.txt | $(BIN)/python
	@echo "Installing into .venv, with the tools for tests."
	$(INSTALL) '.[dev]'
	@touch $@ .venv/.run
