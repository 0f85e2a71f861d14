PYTHON ?= python3
VENV ?= .venv
BIN = $(VENV)/bin
# Nothing is written outside the checkout, pip's cache included.
PIP = $(BIN)/python -m pip install --quiet --no-cache-dir --disable-pip-version-check
DEMO = build/demo

.PHONY: demo test test-quick test-daw test-windows test-real lint plugins fuzz bench clean

demo: $(VENV)/.installed
	rm -rf $(DEMO)
	$(BIN)/vstpreset convert samples/presets -o $(DEMO)/presets --map samples/plugins.toml --db $(DEMO)/index.db
	$(BIN)/vstpreset index $(DEMO)/presets --db $(DEMO)/index.db
	$(BIN)/vstpreset search bass --db $(DEMO)/index.db

# Every worker would compile the package again where Python is told to write no bytecode.
test: lint plugins
	$(BIN)/python -m compileall -q vstpreset cli
	$(BIN)/python -m pytest -n auto $(PYTEST_ARGS)

test-quick: $(VENV)/.tests
	$(BIN)/python -m pytest -n auto -m "not native" $(PYTEST_ARGS)

# CI=true turns a missing plugin into a failure.
test-daw: plugins
	sh tests/install-packages.sh tests/daw/packages.txt
	CI=true VSTPRESET_TEST_DAW=1 $(BIN)/python -m pytest tests/daw $(PYTEST_ARGS)

test-windows: | $(BIN)/python
	sh tests/install-packages.sh tests/windows/packages.txt
	$(BIN)/python -m tests.plugins.build --windows
	$(BIN)/python -m tests.windows.run -n auto $(PYTEST_ARGS)

# REAL_ARGS=--help lists the ways to choose plugins.
test-real: $(VENV)/.tools
	$(BIN)/python -m tests.real $(REAL_ARGS)

lint: $(VENV)/.tools
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy vstpreset cli
	$(BIN)/mypy vstpreset cli --platform win32
	$(BIN)/mypy vstpreset cli --platform darwin
	$(BIN)/lint-imports

plugins: $(VENV)/.tools
	sh tests/install-packages.sh tests/plugins/packages.txt
	$(BIN)/python -m tests.plugins.build

# BENCH_ARGS=--memory adds ten times the sizes and a preset of 1 GB.
bench: plugins
	for name in read start_up host live_set browse; do $(BIN)/python benchmarks/$$name.py || exit; done
	for name in convert index migrate; do $(BIN)/python benchmarks/$$name.py $(BENCH_ARGS) || exit; done

# FUZZ_TARGET names some of the targets in tests/fuzz/targets.py. FUZZ_SECONDS is for each.
FUZZ_SECONDS ?= 30
fuzz: $(VENV)/.fuzzer
	$(BIN)/python -m tests.fuzz --seconds $(FUZZ_SECONDS) $(FUZZ_TARGET)

clean:
	rm -rf build $(VENV) *.egg-info .*_cache

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or newer is needed: make PYTHON=python3.11")'
	@# Debian ships Python without pip's bootstrap; the system's pip can then install it.
	$(PYTHON) -m venv $(VENV) || { $(PYTHON) -m venv --clear --without-pip $(VENV) && $(PYTHON) -m pip --python $(BIN)/python install --quiet --no-cache-dir pip; } || { rm -rf $(VENV); exit 1; }

$(VENV)/.installed: pyproject.toml | $(BIN)/python
	$(PIP) --editable .
	touch $@

$(VENV)/.fuzzer: pyproject.toml | $(BIN)/python
	$(PIP) --editable '.[fuzz]'
	touch $@ $(VENV)/.installed

$(VENV)/.tests: pyproject.toml | $(BIN)/python
	$(PIP) --editable '.[test]'
	touch $@ $(VENV)/.installed

$(VENV)/.tools: pyproject.toml | $(BIN)/python
	$(PIP) --editable '.[test,lint,peers]'
	touch $@ $(VENV)/.installed $(VENV)/.tests
