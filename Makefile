# A thin layer over h264dv. `make help` lists the targets.

PYTHON ?= python3
BIN := .venv/bin
H264DV := $(BIN)/h264dv

# The flag of each variable.
flag.CORE := --core
flag.HDL := --hdl
flag.CORES := --cores
flag.TEST := --test
flag.CONFIG := --config
flag.SIM := --sim
flag.TRANSPORT := --transport
flag.SEED := --seed
flag.LEVEL := --level
flag.TIMEOUT := --timeout
flag.STREAMS := --streams
flag.PICTURES := --pictures
flag.SEEDS := --seeds
flag.JOBS := --jobs
flag.SCHEDULER := --scheduler
flag.WAIT := --wait
flag.PARAM := --param
flag.LIBERTY := --liberty
flag.FORMAT := --format
flag.PROFILE := --profile
flag.OUT := --output
flag.SOURCE := --source
flag.INCLUDE := --include
flag.DEFINE := --define
flag.KEEP := --keep
flag.BEFORE := --before
# Those that are on or off.
switch.RESUME := --resume
switch.CHANGED := --changed
switch.FAILED := --failed
switch.STOP_FIRST := --stop-first
switch.SHRINK := --shrink
switch.LIST := --list
VARIABLES := $(patsubst switch.%,%,$(patsubst flag.%,%,$(filter flag.% switch.%,$(.VARIABLES)))) CLIPS

# The variables that each target takes.
cores := CORE HDL CORES SOURCE INCLUDE DEFINE
selection := TEST CONFIG SIM TRANSPORT SEED LEVEL TIMEOUT STREAMS PICTURES PARAM KEEP
scale := SEEDS JOBS SCHEDULER WAIT RESUME
takes.regress := $(cores) $(selection) $(scale) CHANGED FAILED STOP_FIRST SHRINK LIST
takes.smoke := $(cores) SIM SEED JOBS
takes.signoff := $(cores) SEED TIMEOUT $(scale)
takes.test := STREAMS CLIPS PICTURES LEVEL
takes.waves := $(cores) $(selection) BEFORE
takes.vectors := $(cores) FORMAT PROFILE TEST CONFIG PARAM SEED TIMEOUT OUT
takes.synth := $(cores) CONFIG PARAM LIBERTY
takes.lint := $(cores)
takes.outside := CORE TEST SIM TRANSPORT SEED SEEDS JOBS LEVEL

# The shell reads a copy of each from the environment, so that spaces, quotes and dollars stay text.
$(foreach name,$(VARIABLES),$(eval unexport $(name))$(eval export H264DV_MAKE_$(name) := $$(value $(name))))
option = $(if $(value $1),$(flag.$1)="$$H264DV_MAKE_$1")
switch = $(if $(filter-out 0 no false,$(value $1)),$(switch.$1))
options = $(foreach name,$(filter-out $(idle),$(takes.$@)),$(call $(if $(flag.$(name)),option,switch),$(name)))
# An exported PICTURES is a limit for whenever there are streams.
idle := $(if $(value STREAMS)$(filter command,$(origin PICTURES)),,PICTURES)
# Shells export these names for other ends, so they count only on the command line.
common_names := SOURCE INCLUDE DEFINE KEEP BEFORE CHANGED FAILED LIST
idle += $(foreach name,$(common_names),$(if $(filter command,$(origin $(name))),,$(name)))

# A variable on the command line is a request, so one that no goal takes is refused. The others
# here are for the tools, and an outer make hands down those of its own.
goals := $(or $(MAKECMDGOALS),regress)
given := $(foreach name,$(.VARIABLES),$(if $(filter command,$(origin $(name))),$(if $(value $(name)),$(name))))
for_tools := PYTHON% H264DV_% PYTEST_% PIP_% CCACHE_% XDG_% LD_% PATH HOME TMPDIR SHELL DISPLAY CC CXX %FLAGS
requests := $(if $(filter 0,$(MAKELEVEL)),$(filter-out $(for_tools),$(given)),$(filter $(VARIABLES),$(given)))
export H264DV_MAKE_DROPPED := $(filter-out $(foreach goal,$(goals),$(takes.$(goal))),$(requests))

.PHONY: regress smoke signoff test waves vectors synth lint outside setup clean help venv request

regress: venv ## the regression, its coverage and its report [CORE= TEST= SIM= SEED= SEEDS= JOBS= LEVEL= CHANGED=1 FAILED=1]
	@$(H264DV) regress $(options)

smoke: venv ## one short job of each core, and the report [CORE=]
	@$(H264DV) regress --smoke $(options)

signoff: venv ## the checklist for a tape-out: coverage, faults, gates, proofs, 50 seeds [CORE= JOBS= SCHEDULER= RESUME=1]
	@$(H264DV) signoff $(options)

test: venv ## the tests of the models and of the environment itself [STREAMS= CLIPS= PICTURES= LEVEL=]
	@STREAMS="$$H264DV_MAKE_STREAMS" PICTURES="$$H264DV_MAKE_PICTURES" LEVEL="$$H264DV_MAKE_LEVEL" \
		CLIPS="$$H264DV_MAKE_CLIPS" $(BIN)/python -m pytest --numprocesses auto --maxprocesses 4 --dist worksteal

waves: venv ## rerun one job with a trace, and open GTKWave [CORE= TEST= SIM= SEED=]
	@$(H264DV) waves $(options)

vectors: venv ## patterns for a chip tester [CORE= FORMAT= PROFILE= TEST= SEED= CONFIG= PARAM= OUT=]
	@$(H264DV) vectors export $(options)

synth: venv ## gates, RAM bits and clock rate [CORE= CONFIG= PARAM=Name=value LIBERTY=]
	@$(H264DV) synth $(options)

lint: venv ## ruff, mypy, the import rules and Verilator -Wall
	@$(BIN)/ruff check .
	@$(BIN)/ruff format --check .
	@$(BIN)/mypy
	@$(BIN)/lint-imports --no-cache
	@$(H264DV) lint --cores examples $(options)

outside: venv build/logikbench ## our benches on five open cores that others wrote [CORE= SIM= SEED=]
	@$(H264DV) regress --cores examples/outside --hdl build/logikbench/logikbench/benchmarks \
		$(if $(value CORE),,--core sha256,ethmac,axiram,dma,fifoasync) $(options)

build/logikbench: | venv
	@$(BIN)/python -m pip install --quiet --disable-pip-version-check --no-deps --target $@ logikbench==1.0.0

setup: venv ## install all Python packages, the simulators and Yosys now
	@$(H264DV) setup

clean: request ## remove build/
	rm -rf build

help: ## this list; docs/running.md has the variables
	@sed -n 's/^\([a-z]*\):.*## /\1	/p' Makefile | expand -t 10

# First the link to an earlier verdict goes: it must not pass for that of a call which is refused.
request:
	@for goal in $(if $(call switch,LIST),,$(filter regress signoff,$(patsubst smoke,regress,$(goals)))); do link="$${H264DV_BUILD_DIR:-build}/$$goal"; \
		if [ -L "$$link" ] && [ -e "$$link/results.json" ]; then rm "$$link"; fi; done
	@for name in $$H264DV_MAKE_DROPPED; do \
		echo "make $(goals) takes no $$name; docs/running.md lists the variables" >&2; exit 2; done

venv: request
	@"$(PYTHON)" -c 'import sys; sys.exit(sys.version_info < (3, 11))' || \
		{ echo "h264dv needs Python 3.11 or newer; name one with: make PYTHON=python3.11" >&2; exit 2; }
	@"$(PYTHON)" scripts/make_venv.py
