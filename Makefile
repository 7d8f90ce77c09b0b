PYTHON ?= python3
BIN = .venv/bin

.PHONY: demo test gallery benchmark

demo: .venv/installed
	$(BIN)/explorer explore configs/example1.toml -o outputs/figure1.png -o outputs/figure1.svg

test: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/pytest -n auto

gallery: .venv/installed
	$(BIN)/explorer figures configs/figures.toml

# SPIN is the command that runs the baseline: see docs/performance.md.
benchmark: .venv/installed
	$(BIN)/python -m benchmarks --spin "$(SPIN)" --published "$(PUBLISHED)" --plot outputs/performance.png

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml | $(BIN)/python
	$(BIN)/pip install --quiet --disable-pip-version-check --editable .
	touch $@

.venv/installed-dev: pyproject.toml | $(BIN)/python
	$(BIN)/pip install --quiet --disable-pip-version-check --editable ".[dev]"
	touch $@ .venv/installed
