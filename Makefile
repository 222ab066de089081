PYTHON ?= python3
BIN := .venv/bin
C_DIR := service/fecd/kernels/c
WARNINGS := -std=c11 -O2 -Wall -Wextra -Wshadow -Wstrict-prototypes -Werror
PYTHON_INCLUDE = $(shell $(BIN)/python -c 'import sysconfig; print(sysconfig.get_path("include"))')

.PHONY: run test lint format openapi clean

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
