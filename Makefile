PYTHON ?= python3
VENV := .venv
BIN := $(VENV)/bin

export PATH := $(abspath $(BIN)):$(PATH)
# The tests start hundreds of processes, and each would compile the package again.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: build servers demo test lint lint-python lint-cython docs bench fuzz pcaps wheels clean

$(BIN)/pip:
	$(PYTHON) -m venv $(VENV)

# pip would compile in a throwaway folder, so `build` does it instead, and later builds are incremental.
$(VENV)/.installed: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet "setuptools>=70.1" "Cython>=3.1" "numpy>=2.0"
	FPGAFEED_SKIP_COMPILE=1 $(BIN)/pip install --quiet --no-build-isolation --editable .
	@echo "Compiling the extension; the first time takes a few minutes."
	touch $@

# The packages of one extra in pyproject.toml, without building the project again.
$(VENV)/.dev $(VENV)/.docs $(VENV)/.bench $(VENV)/.fuzz $(VENV)/.wheels: $(VENV)/.%: $(VENV)/.installed
	$(BIN)/python -c 'import tomllib; print(*tomllib.load(open("pyproject.toml", "rb"))["project"]["optional-dependencies"]["$*"], sep="\n")' > $@.txt
	$(BIN)/pip install --quiet --no-compile --requirement $@.txt
	touch $@

# A peer that the tests compare with. Its own requirements would bring a plotting stack and an older numpy.
$(VENV)/.peers: $(VENV)/.dev
	$(BIN)/pip install --quiet --no-compile --no-deps hftbacktest
	touch $@

build: $(VENV)/.installed
	@$(BIN)/python setup.py --quiet build_ext --inplace

# Where Debian's packages cannot be had, the tests that need these programs skip.
servers: | $(BIN)/pip
	-@command -v nats-server >/dev/null || .ci/unpack nats-server /usr/sbin/nats-server
	-@command -v promtool >/dev/null || .ci/unpack prometheus /usr/bin/promtool

demo: build
	$(BIN)/fpgafeed demo

test: build servers $(VENV)/.peers
	$(BIN)/pytest --numprocesses 4 --dist worksteal $(ARGS)

lint: lint-python lint-cython

lint-python: build $(VENV)/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

lint-cython: $(VENV)/.dev
	$(BIN)/cython-lint cext/*/*.pyx cext/*/*.pxd bench/*.pyx tests/fuzz/*.pyx

# `python manual/generate.py` renews the generated pages, and `mkdocs serve` shows the site.
docs: $(VENV)/.docs
	NO_MKDOCS_2_WARNING=1 $(BIN)/mkdocs build

bench: build servers $(VENV)/.dev $(VENV)/.bench
	$(BIN)/python -m bench $(ARGS)

fuzz: build $(VENV)/.dev $(VENV)/.fuzz
	PYTHONPATH=tests $(BIN)/python -m fuzz $(ARGS)

pcaps: build
	$(BIN)/fpgafeed simulate pcaps/clean.pcap --force --symbols 2 --ticks 300
	$(BIN)/fpgafeed simulate pcaps/lossy.pcap --force --symbols 2 --ticks 300 --loss 0.02 --duplicate 0.01 --reorder 0.02
	$(BIN)/fpgafeed simulate pcaps/ab.pcap --force --symbols 2 --ticks 150 --loss 0.02 --to 239.255.0.1:31001,239.255.0.2:31001

# From the sdist, so that nothing left in the checkout gets in. Python's own LDSHARED may put its
# folder in each module. They link only to the C library, so there is nothing for patchelf to do.
wheels: $(VENV)/.wheels
	rm -rf build/unrepaired
	LDSHARED="$(CC) -shared" $(BIN)/python -m build --no-isolation --outdir build/unrepaired
	$(BIN)/auditwheel repair --patcher none --wheel-dir dist build/unrepaired/*.whl

clean:
	rm -rf $(VENV) build dist *.egg-info cext/*/*.so
