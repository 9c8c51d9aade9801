# The first of these that dbt runs on is used, unless PYTHON names one.
PYTHONS := $(or $(PYTHON),python3 python3.14 python3.13 python3.12 python3.11)
IS_SUPPORTED := import sys; sys.exit(not (3, 11) <= sys.version_info < (3, 15))
BIN := .venv/bin
INSTALLED := .venv/installed
PYTEST := OPENBLAS_NUM_THREADS=1 $(BIN)/pytest --numprocesses 2 --dist worksteal
OLD_CLIENT := .venv/old_duckdb/installed

.PHONY: build install docs lint quick test long windows verify benchmark requirements

# This is `dbt build`, with its progress in place of its log, so that the advice is the last thing on the screen.
build: $(INSTALLED)
	$(BIN)/hake-omp build

install: $(INSTALLED)

$(INSTALLED): requirements.txt pyproject.toml
	@for python in $(PYTHONS); do \
	    if $$python -c "$(IS_SUPPORTED)" 2> /dev/null; then \
	        $(BIN)/python -c "$(IS_SUPPORTED)" 2> /dev/null || $$python -m venv --clear .venv; exit; \
	    fi; \
	done; \
	echo "hake-omp needs Python 3.11 to 3.14." \
	    "Install Python 3.14, or name one: make PYTHON=/path/to/python3.14" >&2; exit 1
	$(BIN)/python -m pip install --quiet --only-binary :all: --requirement requirements.txt
	$(BIN)/python -m pip install --quiet --no-deps --no-build-isolation --editable .
	$(BIN)/python -m compileall -q src
	touch $@

# The tests open the published databases with it.
$(OLD_CLIENT): tests/old_client.txt $(INSTALLED)
	$(BIN)/python -m pip install --quiet --upgrade --no-warn-conflicts --target $(@D) --requirement $<
	touch $@

docs: $(INSTALLED)
	$(BIN)/hake-omp docs

lint: $(INSTALLED)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/sqlfluff lint models macros analyses tests extras --processes 2
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

# Lint, and the tests that run no dbt model.
quick: lint
	$(PYTEST) -m "not builds"

test: lint $(OLD_CLIENT)
	$(PYTEST) -m "not long"

long: $(INSTALLED)
	$(PYTEST) -m long

.venv/wine/installed: requirements.txt verification/wine_python.sh
	bash verification/wine_python.sh $(@D)
	touch $@

# Every command under Wine, from a clone of the last commit.
windows: $(INSTALLED) .venv/wine/installed
	$(BIN)/pytest tests/windows

# With HAKE_OMP_REFERENCE set, it also runs on the real data there.
verify: $(INSTALLED)
	OPENBLAS_NUM_THREADS=1 $(BIN)/python -m verification

benchmark: $(INSTALLED)
	$(BIN)/python benchmarks/run.py

# Needs uv. It keeps the versions that are pinned, and then checks that each system has a wheel of every one.
requirements:
	uv pip compile pyproject.toml --group dev --universal --python-version 3.11 --only-binary :all: --no-annotate \
	    --custom-compile-command "make requirements" --quiet --output-file requirements.txt
	for system in x86_64-pc-windows-msvc aarch64-apple-darwin x86_64-manylinux_2_28; do for python in 3.11 3.14; do \
	    MACOSX_DEPLOYMENT_TARGET=14.0 uv pip compile requirements.txt --only-binary :all: --quiet \
	        --python-platform $$system --python-version $$python > /dev/null || exit; \
	done; done
