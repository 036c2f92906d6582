PYTHON ?= python3
PORT ?= 8000
BIN := .venv/bin
PYTEST := OPENBLAS_NUM_THREADS=1 $(BIN)/pytest --numprocesses auto
SITE := _build/html
SOURCES := _config.yml _toc.yml $(shell find book booktools mincode -type f -not -name '*.pyc')

# Libraries are installed uncompiled, so Python must keep the bytecode of what it imports.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: book preview test test-all lint serve lab pdf bench pins clean

book: .venv/book-ready
	rm -f _build/built
	$(BIN)/python -m booktools.build
	touch _build/built

preview: .venv/book-ready
	$(BIN)/python -m booktools.preview $(CHAPTER)

test: .venv/dev-ready
	$(MAKE) --jobs 2 lint book
	$(PYTEST) -m "not slow" $(PLANT)

test-all: PLANT = --plant
test-all: test
	$(PYTEST) -m slow

lint: .venv/dev-ready
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/python -m booktools.lint
	$(BIN)/mypy

serve: _build/built
	$(BIN)/python -m http.server $(PORT) --bind 127.0.0.1 --directory $(SITE)

lab: _build/built
	$(BIN)/python -m booktools.lab
	$(BIN)/jupyter lab notebooks $(LAB_OPTIONS)

pdf: .venv/dev-ready _build/built
	$(BIN)/python -m booktools.pdf

bench: .venv/dev-ready _build/built
	$(BIN)/python -m bench.run

# Needs uv, whose output names no package index.
pins:
	for name in requirements requirements-dev; do \
	  uv pip compile -q --no-header --no-annotate --universal --python-version 3.11 \
	    $$name.in -o $$name.txt || exit; \
	done

clean:
	rm -rf _build

_build/built: .venv/book-ready $(SOURCES)
	$(MAKE) book

.venv/book-ready: requirements.txt pyproject.toml
	$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed: make PYTHON=...")'
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install -q --no-compile -r requirements.txt
	$(BIN)/python -m pip install -q --no-deps -e .
	touch $@

.venv/dev-ready: requirements-dev.txt .venv/book-ready
	$(BIN)/python -m pip install -q --no-compile -r requirements-dev.txt
	touch $@
