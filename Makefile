PYTHON ?= python3
VENV := .venv
BIN := $(VENV)/bin

.PHONY: build demo test lint bench clean

$(BIN)/pip:
	$(PYTHON) -m venv $(VENV)

# Installing the build tools here, not in pip's throwaway environment, lets later builds be incremental.
$(VENV)/.installed: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet "setuptools>=70.1" "Cython>=3.1" "numpy>=2.0"
	@echo "Compiling the extension; the first time takes a minute or two."
	$(BIN)/python setup.py --quiet build_ext --inplace
	$(BIN)/pip install --quiet --no-build-isolation --editable .
	touch $@

$(VENV)/.dev: $(VENV)/.installed
	$(BIN)/python -c 'import tomllib; print(*tomllib.load(open("pyproject.toml", "rb"))["project"]["optional-dependencies"]["dev"], sep="\n")' > $@.txt
	$(BIN)/pip install --quiet --requirement $@.txt
	touch $@

build: $(VENV)/.installed
	@$(BIN)/python setup.py --quiet build_ext --inplace

demo: build
	$(BIN)/fpgafeed demo

test: build $(VENV)/.dev
	$(BIN)/pytest $(ARGS)

lint: build $(VENV)/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	PATH="$(abspath $(BIN)):$$PATH" cython-lint cext/*.pyx cext/*.pxd
	$(BIN)/mypy

bench: build $(VENV)/.dev
	$(BIN)/python -m bench $(ARGS)

clean:
	rm -rf $(VENV) build dist *.egg-info cext/*.so
