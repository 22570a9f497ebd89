PYTHON ?= python3
VENV := .venv
BIN := $(VENV)/bin

.PHONY: build demo test lint lint-python lint-cython bench fuzz pcaps clean

$(BIN)/pip:
	$(PYTHON) -m venv $(VENV)

# pip would compile in a throwaway folder, so `build` does it instead, and later builds are incremental.
$(VENV)/.installed: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet "setuptools>=70.1" "Cython>=3.1" "numpy>=2.0"
	FPGAFEED_SKIP_COMPILE=1 $(BIN)/pip install --quiet --no-build-isolation --editable .
	@echo "Compiling the extension; the first time takes a few minutes."
	touch $@

# The packages of one extra in pyproject.toml, without building the project again.
$(VENV)/.dev $(VENV)/.bench $(VENV)/.fuzz: $(VENV)/.%: $(VENV)/.installed
	$(BIN)/python -c 'import tomllib; print(*tomllib.load(open("pyproject.toml", "rb"))["project"]["optional-dependencies"]["$*"], sep="\n")' > $@.txt
	$(BIN)/pip install --quiet --requirement $@.txt
	touch $@

build: $(VENV)/.installed
	@$(BIN)/python setup.py --quiet build_ext --inplace

demo: build
	$(BIN)/fpgafeed demo

test: build $(VENV)/.dev
	$(BIN)/pytest --numprocesses 3 --dist worksteal $(ARGS)

lint: lint-python lint-cython

lint-python: build $(VENV)/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

lint-cython: $(VENV)/.dev
	PATH="$(abspath $(BIN)):$$PATH" cython-lint cext/*.pyx cext/*.pxd

bench: build $(VENV)/.dev $(VENV)/.bench
	$(BIN)/python -m bench $(ARGS)

fuzz: build $(VENV)/.dev $(VENV)/.fuzz
	PYTHONPATH=tests $(BIN)/python -m fuzz $(ARGS)

pcaps: build
	$(BIN)/fpgafeed simulate pcaps/clean.pcap --force --symbols 2 --ticks 300
	$(BIN)/fpgafeed simulate pcaps/lossy.pcap --force --symbols 2 --ticks 300 --loss 0.02 --duplicate 0.01 --reorder 0.02
	$(BIN)/fpgafeed simulate pcaps/ab.pcap --force --symbols 2 --ticks 150 --loss 0.02 --to 239.255.0.1:31001,239.255.0.2:31001

clean:
	rm -rf $(VENV) build dist *.egg-info cext/*.so
