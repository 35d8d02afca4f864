PYTHON ?= python3
VENV ?= $(PYTHON) -m venv
BIN := .venv/bin
INSTALL ?= $(BIN)/pip install

.PHONY: demo test lint bench generated differences

demo: .venv/.product
	$(BIN)/ratespec demo --out demo-output

test: .venv/.installed
	OPENBLAS_NUM_THREADS=1 $(BIN)/pytest -q -n auto --dist worksteal

lint: .venv/.installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

bench: .venv/.installed
	$(BIN)/python benchmarks/run.py

# Rewrites schemas/ and the generated pages under docs/; a test fails when they are stale.
generated: .venv/.installed
	$(BIN)/python tools/generate.py

# Stores today's output for the cases listed in tests/released/differences.yaml.
differences: .venv/.installed
	$(BIN)/python tools/refresh_differences.py

# ratespec alone, which is all that the demo needs.
.venv/.product: pyproject.toml
	$(VENV) .venv
	$(INSTALL) --quiet --editable .
	$(BIN)/python -m compileall -q engine
	touch $@

# The tools for tests, checks and benchmarks as well.
.venv/.installed: .venv/.product
	$(INSTALL) --quiet --editable '.[dev]'
	touch $@
