# Needs only Python 3.11+ and make. ARGS goes to the command: make app ARGS="--port 9000".
PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
READY := $(VENV)/.installed

.PHONY: help setup app lab book check test lint bench pin

help: ## list these targets
	@sed -n 's/^\([a-z]*\):.*## /make \1: /p' Makefile

setup: $(READY) ## make .venv with the pinned versions, as the other targets do when they need it

app: $(READY) ## serve the studio and the course with Voila
	$(BIN)/fasnb app $(ARGS)

lab: $(READY) ## open a working copy of the course in JupyterLab
	$(BIN)/fasnb lab $(ARGS)

book: $(READY)-book ## build the course as a site and a PDF, in build/book
	$(BIN)/python -m book $(ARGS)

check: lint ## lint, and the tests that need no browser, notebook or installation
	$(BIN)/python -m pytest -q -n auto --dist worksteal --ignore notebooks \
		-m "not browser and not kernel" $(ARGS)

test: $(READY) ## run the unit tests, doctests, notebooks, browser tests and trial installations
	$(BIN)/python -m pytest $(ARGS)

lint: $(READY) ## check style and types
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/lint-imports
	$(BIN)/mypy

bench: $(READY) ## run the benchmarks
	$(BIN)/python -m benchmarks $(ARGS)

pin: ## update constraints.txt after a change of dependencies; ARGS=--upgrade renews every pin
	$(BIN)/uv pip compile pyproject.toml --all-extras --universal --python-version 3.11 \
		--fork-strategy fewest --no-annotate --custom-compile-command "make pin" \
		--quiet --output-file constraints.txt $(ARGS)

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and \
		"fasnb needs Python 3.11 or newer. Name one, as in: make app PYTHON=python3.12")'
	$(PYTHON) -m venv $(VENV)

$(READY): pyproject.toml constraints.txt | $(BIN)/pip
	$(BIN)/python -m pip install --constraint constraints.txt --editable ".[dev]"
	@touch $@

$(READY)-%: $(READY)
	$(BIN)/python -m pip install --constraint constraints.txt --editable ".[$*]"
	@touch $@
