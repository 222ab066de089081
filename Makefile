PYTHON ?= python3
BIN := .venv/bin
C_DIR := service/fecd/kernels/c
WARNINGS := -std=c11 -O2 -Wall -Wextra -Wshadow -Wstrict-prototypes -Werror
PYTHON_INCLUDE = $(shell $(BIN)/python -c 'import sysconfig; print(sysconfig.get_path("include"))')

.PHONY: bench test-sanitizers test-neon run test lint format openapi clean

run: .venv/installed
	$(BIN)/fecd serve

test: .venv/installed-dev
	$(BIN)/pytest -q -n auto

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache
	for source in $(C_DIR)/*.c; do \
		$(CC) $(WARNINGS) -isystem $(PYTHON_INCLUDE) -c $$source -o /dev/null || exit 1; done

format: .venv/installed-dev
	$(BIN)/ruff check --fix-only -q .
	$(BIN)/ruff format -q .
	! command -v clang-format >/dev/null || clang-format -i $$(git ls-files '*.c' '*.h' '*.cpp')

openapi: .venv/installed
	$(BIN)/python -m fecd.api.openapi > openapi/openapi.json

clean:
	rm -rf .venv build service/*.egg-info service/fecd/kernels/*.so

$(BIN)/python:
	$(PYTHON) -m venv .venv

# An editable install also compiles the extension.
.venv/installed: pyproject.toml setup.py constraints.txt $(wildcard $(C_DIR)/*) | $(BIN)/python
	$(BIN)/pip install -q --disable-pip-version-check -c constraints.txt -e .
	$(BIN)/python -m compileall -q service
	touch $@

.venv/installed-dev: .venv/installed requirements-dev.txt
	$(BIN)/pip install -q --disable-pip-version-check -c constraints.txt -r requirements-dev.txt
	touch $@

# docs/performance.md lists the Debian packages that this needs.
bench: .venv/installed-bench build/peers.so
	$(BIN)/python -m benchmarks $(GROUPS)

build/peers.so: benchmarks/peers.cpp
	mkdir -p build
	$(CXX) -O3 -Wall -Wextra -Werror -shared -fPIC $< -o $@ -lfec -lvolk -lisal -lliquid -litpp

.venv/installed-bench: .venv/installed-dev benchmarks/requirements.txt
	$(BIN)/pip install -q --disable-pip-version-check -c constraints.txt -r benchmarks/requirements.txt
	touch $@

# The kernels alone, replaying calls that the Python layers really make.
KERNEL_SOURCES := $(filter-out %/module.c,$(wildcard $(C_DIR)/*.c))
KERNEL_FLAGS := $(WARNINGS) -ffp-contract=off -fno-math-errno -fno-trapping-math -I$(C_DIR)
SANITIZE := -g -O1 -fsanitize=address,undefined -fno-sanitize-recover=all
NATIVE := $(wildcard $(C_DIR)/*) tests/native/calls.h

test-sanitizers: build/replay-sanitized build/calls
	build/replay-sanitized build/calls/*

# Needs Debian's gcc-aarch64-linux-gnu and qemu-user.
test-neon: build/replay-aarch64 build/calls
	qemu-aarch64 build/replay-aarch64 build/calls/*

build/calls: .venv/installed-dev tests/kernel_calls.py tests/specimens.py
	rm -rf $@
	$(BIN)/python tests/kernel_calls.py $@

build/replay-sanitized: tests/native/replay.c $(NATIVE)
	mkdir -p build
	$(CC) $(KERNEL_FLAGS) $(SANITIZE) $< $(KERNEL_SOURCES) -lm -o $@

build/replay-aarch64: tests/native/replay.c $(NATIVE)
	mkdir -p build
	aarch64-linux-gnu-gcc $(KERNEL_FLAGS) -O3 -static $< $(KERNEL_SOURCES) -lm -o $@
