PYTHON ?= python3
BIN := .venv/bin
INSTALLED := .venv/installed

.PHONY: build install docs lint test benchmark

# The last lines of the log give the TAC and say where the results are.
build: $(INSTALLED)
	$(BIN)/dbt build

install: $(INSTALLED)

$(INSTALLED): requirements.txt pyproject.toml
	$(PYTHON) -c "import sys; sys.exit(sys.version_info < (3, 11) and 'hake-omp needs Python 3.11 or later.')"
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --requirement requirements.txt
	$(BIN)/python -m pip install --quiet --no-deps --no-build-isolation --editable .
	touch $@

docs: $(INSTALLED)
	$(BIN)/hake-omp docs

lint: $(INSTALLED)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/sqlfluff lint models macros analyses tests --processes 2
	$(BIN)/mypy

test: lint
	OPENBLAS_NUM_THREADS=1 $(BIN)/pytest --numprocesses 2 --dist worksteal

benchmark: $(INSTALLED)
	$(BIN)/python benchmarks/run.py
