PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test lint bench generated differences

demo: .venv/.installed
	$(BIN)/ratespec demo --out demo-output

test: .venv/.installed
	$(BIN)/pytest -q -n auto

lint: .venv/.installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

bench: .venv/.installed
	$(BIN)/python benchmarks/run.py

# Rewrites schemas/ and the generated pages under docs/; a test fails when they are stale.
generated: .venv/.installed
	$(BIN)/python tools/generate.py

# Stores today's output for the cases listed in tests/released/differences.yaml.
differences: .venv/.installed
	$(BIN)/python tools/refresh_differences.py

.venv/.installed: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --editable '.[dev]'
	$(BIN)/python -m compileall -q engine
	touch $@
