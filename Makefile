# By default python3 if raks supports it, or else the newest supported Python that is installed.
PYTHON ?=
VENV ?= .venv
BIN := $(VENV)/bin
INSTALLER ?= $(BIN)/python -m pip install --quiet
INSTALL := $(INSTALLER) --constraint constraints.txt --editable

.PHONY: demo install install-dev test docs lint

demo: install  ## Map, cluster and draw the example corpus.
	$(BIN)/raks run examples/abstracts.csv --out run

install: $(VENV)/.installed

install-dev: $(VENV)/.installed-for-tests

# Files keep their order: xdist would leave for last those with few tests, which are the slowest.
test: install-dev
	$(BIN)/python -m tests.compile_kernels
	$(BIN)/python -m pytest --numprocesses auto --maxprocesses 4 --dist loadfile --no-loadscope-reorder

docs: install-dev  ## Run the manual's code blocks, which fetch the named graphs once.
	$(BIN)/python -m pytest tests/docs/check_pages.py

lint: install-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

$(BIN)/python:
	@found=$$(sh .ci/pythons "$(or $(PYTHON),python3)" 2>/dev/null || sh .ci/pythons $(if $(PYTHON),"$(PYTHON)")) && \
		python=$$(echo "$$found" | tail -n 1) && \
		echo "$$python -m venv $(VENV)" && "$$python" -m venv $(VENV)

$(VENV)/.installed: pyproject.toml constraints.txt | $(BIN)/python
	$(INSTALL) .
	touch $@

$(VENV)/.installed-for-tests: pyproject.toml constraints.txt | $(BIN)/python
	$(INSTALL) '.[cuda,dask,dev]'
	touch $@ $(VENV)/.installed
