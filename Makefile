PYTHON ?= python3
BIN = .venv/bin
LOWEST ?= .venv/lowest
NEWEST ?= .venv/newest
NEWEST_PYTHON ?= python3.15
USERS_CODE = tests/usercode tests/search/test_user_rules.py \
	$(patsubst %,tests/verify/test_%.py,rule_proofs claim_forms cases profiles coverage journals)
OTHER_PLATFORMS = mypy-win32 mypy-darwin

.PHONY: demo test lint quick-tests test-slow $(OTHER_PLATFORMS) test-indices test-lowest test-newest faults gallery benchmark

demo: .venv/installed
	$(BIN)/explorer explore configs/example1.toml -o outputs/figure1.png -o outputs/figure1.svg

test: .venv/installed-dev
	$(MAKE) --jobs 2 lint quick-tests

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/lint-imports
	$(BIN)/mypy

quick-tests: .venv/installed-dev
	$(BIN)/pytest -n auto -m "not slow"

# What `make test` leaves out: the largest graphs, clusters, and tests that wait for a limit.
test-slow: .venv/installed-dev
	$(BIN)/pytest -n auto -m slow

$(OTHER_PLATFORMS): mypy-%: .venv/installed-dev
	$(BIN)/mypy --platform $* --cache-dir .mypy_cache/$*

# The tests of the searches, with kernels that check every index. Left out are the largest graphs,
# the tests that only wait on files and signals, and those of the plain twins alone.
test-indices: .venv/installed-dev
	EXPLORER_CHECK_INDICES=1 $(BIN)/pytest -n auto tests/search \
		-k "not (known_counts or known_cell_counts or same_command_resumes or the_bar or [plain])"

# The tests, on the lowest version of each package that pyproject.toml allows. Use Python 3.11.
test-lowest: $(LOWEST)/installed
	$(LOWEST)/bin/pytest $(TESTS)

$(LOWEST)/installed: pyproject.toml
	$(PYTHON) -m venv --clear $(LOWEST)
	grep -oE '"[a-z-]+>=[0-9.]+' pyproject.toml | sed 's/"//; s/>=/==/' > $(LOWEST)/pins.txt
	$(LOWEST)/bin/pip install --quiet --disable-pip-version-check --constraint $(LOWEST)/pins.txt --editable ".[dev]"
	touch $@

# The tests of users' rules and claims, on the newest Python.
test-newest: $(NEWEST)/installed
	$(NEWEST)/bin/pytest -n auto $(USERS_CODE)

$(NEWEST)/installed: pyproject.toml
	$(NEWEST_PYTHON) -m venv --clear $(NEWEST)
	$(NEWEST)/bin/pip install --quiet --disable-pip-version-check --editable ".[cluster]" hypothesis pytest pytest-timeout pytest-xdist
	touch $@

# Plant each fault of tests/faults.toml, and see that the tests catch it.
faults: .venv/installed-dev
	$(BIN)/python -m tests.faults

gallery: .venv/installed
	$(BIN)/explorer figures configs/figures.toml
	$(BIN)/explorer study --config configs/guesses.toml
	$(BIN)/explorer study --config configs/privacy.toml
	$(BIN)/explorer check example1 configs/trace.csv --rule dgs --width 3.4in \
		-o outputs/gallery-check.png || [ $$? = 1 ]
	$(BIN)/explorer study --config configs/simulation.toml -o outputs/gallery-simulation.png

# It needs Debian's spin and gcc. For PUBLISHED and BARVINOK see docs/performance.md.
benchmark: .venv/installed-dev
	$(BIN)/python -m benchmarks --published "$(PUBLISHED)" --barvinok "$(BARVINOK)" --plot outputs/performance.png

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml | $(BIN)/python
	$(BIN)/pip install --quiet --disable-pip-version-check --editable .
	touch $@

.venv/installed-dev: pyproject.toml | $(BIN)/python
	$(BIN)/pip install --quiet --disable-pip-version-check --editable ".[dev]"
	touch $@ .venv/installed
