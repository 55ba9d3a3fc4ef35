PYTHON ?= python3
BIN := .venv/bin
export PATH := $(CURDIR)/$(BIN):$(PATH)

.PHONY: book lab pdf test lint bench lock

book: .venv/for-reading
	$(BIN)/coevo build

lab: .venv/for-reading
	$(BIN)/jupyter lab --allow-root book/index.ipynb

pdf: .venv/for-reading
	$(BIN)/coevo build --pdf

test: lint
	$(BIN)/pytest --nbval-lax --nbval-current-env tests book

lint: .venv/for-testing
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/npx --yes --package typescript@5.9.3 tsc --project book/_ext/jsconfig.json
	$(BIN)/npx --yes @biomejs/biome@2.3.8 ci

bench: .venv/for-benchmarks
	$(BIN)/python benchmarks/speed.py

# Needs uv.
lock:
	uv pip compile --universal --python-version 3.11 --all-extras --no-header --no-annotate \
		--output-file requirements.lock pyproject.toml

.venv/for-testing: EXTRAS := [test,dask]
.venv/for-benchmarks: EXTRAS := [bench]
.venv/for-%: pyproject.toml requirements.lock | $(BIN)/pip
	$(BIN)/python -m pip install --quiet --constraint requirements.lock --editable '.$(EXTRAS)'
	touch $@

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("coevo needs Python 3.11 or later. Name one with: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv
