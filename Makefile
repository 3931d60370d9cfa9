PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test test-quick lint bench install check-wheel check-bounds

demo: install
	@$(BIN)/advisor demo --folder demo-output

install: .venv/.installed

test: .venv/.installed-for-tests
	$(BIN)/python -m compileall -q advisor fetchers migrations  # many tests start the command anew
	OPENBLAS_NUM_THREADS=1 $(BIN)/pytest -q -n 3 --dist worksteal $(ARGS)

test-quick: .venv/.installed-for-tests
	$(BIN)/pytest -q -n 2 -m "not slow" $(ARGS)

lint: .venv/.installed-for-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/python -m tests.macro_stubs
	$(BIN)/mypy --strict
	$(BIN)/lint-imports
	$(BIN)/deptry .

bench: .venv/.installed-for-tests
	$(BIN)/python -m benchmarks $(ARGS)

check-wheel: .venv/.installed-for-lint
	.ci/check-install wheel

check-bounds: .venv/.installed-for-lint
	.ci/check-bounds

$(BIN)/python:
	$(PYTHON) -m venv .venv

# Bytecode that an older checkout left in these places would hide the top-level folders from an editable install.
STALE := advisor/templates advisor/migrations

.venv/.installed: pyproject.toml | $(BIN)/python
	@rm -rf $(STALE)
	$(BIN)/pip install -q -e .
	@touch $@

.venv/.installed-for-tests: pyproject.toml | $(BIN)/python
	@rm -rf $(STALE)
	$(BIN)/pip install -q -e '.[test,postgresql,chat]'
	@touch $@ .venv/.installed

.venv/.installed-for-lint: .venv/.installed-for-tests
	$(BIN)/pip install -q -e '.[lint]'
	@touch $@
