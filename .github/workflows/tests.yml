# The tests on each system, with the oldest and the newest Python that the package serves.
name: tests

on:
  push:
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}
  cancel-in-progress: true

jobs:
  tests:
    name: ${{ matrix.os }}, Python ${{ matrix.python }}
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, macos-latest, windows-latest]
        python: ["3.11", "3.15"]
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - uses: actions/setup-python@v6
        with:
          python-version: ${{ matrix.python }}
          cache: pip
      - name: Install TeX and Poppler
        if: runner.os == 'Linux'
        run: |
          sudo apt-get update -qq
          sudo apt-get install -y -qq --no-install-recommends \
            poppler-utils texlive-latex-base texlive-latex-recommended texlive-pictures
      - name: Install the package
        run: python -m pip install --editable ".[dev]"
      - name: Draw Figure 1, as the README does
        run: explorer explore example1 -o figure1.pdf
      - name: Run the tests
        run: python -m pytest -n auto
        env:
          # GitHub sets CI, so a test fails if a program that it needs is missing. Linux has them all.
          # Elsewhere, the tests of these skip, and pytest lists each.
          ABSENT: ${{ runner.os != 'Linux' && 'chromium pdflatex pdftotext pdffonts pdftocairo' || '' }}
          # The tests' own files are UTF-8, which is not the default on Windows before Python 3.15.
          PYTHONUTF8: "1"
