PYTHON ?= python3
BIN := .venv/bin
# Anything that changes what pip must build or install.
BUILD_INPUTS := pyproject.toml packaging/CMakeLists.txt $(shell find src/headway_msgs -type f)

# The ROS wheels of another environment may have left these set.
unexport _ROS_WHEELS_BOOTSTRAP_COMPLETE
export ROS_AUTOMATIC_DISCOVERY_RANGE := LOCALHOST

.PHONY: setup demo test lint docs check-install

setup: .venv/installed

.venv/installed: $(BUILD_INPUTS)
	@$(PYTHON) packaging/check_machine.py
	@echo "Installing ROS 2 and Headway into .venv; the first time takes about three minutes."
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --editable '.[dev]'
	@touch $@

demo: setup
	@$(BIN)/headway demo

lint: setup
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

test: lint
	$(BIN)/pytest -n auto --dist worksteal -m 'not live'
	$(BIN)/pytest -m live

docs: setup
	$(BIN)/python docs/generate.py

check-install:
	packaging/check_install.sh
