# A thin layer over h264dv. `make help` lists the targets.

PYTHON ?= python3
BIN := .venv/bin
H264DV := $(BIN)/h264dv

# $(call option,NAME,--flag) passes a variable on, if it is set. The shell reads a copy of it
# from the environment, so that spaces, quotes and dollars stay text.
option = $(if $(value $1),$2="$$H264DV_MAKE_$1")
VARIABLES := CORE TEST CONFIG SIM TRANSPORT SEED SEEDS JOBS LEVEL TIMEOUT HDL CORES PARAM LIBERTY \
	STREAMS CLIPS PICTURES FORMAT PROFILE OUT SCHEDULER WAIT RESUME
$(foreach name,$(VARIABLES),$(eval unexport $(name))$(eval export H264DV_MAKE_$(name) := $$(value $(name))))

cores = $(call option,CORE,--core) $(call option,HDL,--hdl) $(call option,CORES,--cores)
selection = $(call option,TEST,--test) $(call option,CONFIG,--config) $(call option,SIM,--sim) \
	$(call option,TRANSPORT,--transport) $(call option,SEED,--seed) $(call option,LEVEL,--level) \
	$(call option,TIMEOUT,--timeout) $(call option,STREAMS,--streams) $(call option,PICTURES,--pictures)
scale = $(call option,SEEDS,--seeds) $(call option,JOBS,--jobs) $(call option,SCHEDULER,--scheduler) \
	$(call option,WAIT,--wait) $(if $(filter-out 0,$(value RESUME)),--resume)

.PHONY: regress signoff test waves vectors synth lint setup clean help venv

regress: venv ## the regression, its coverage and its report [CORE= TEST= SIM= SEED= SEEDS= JOBS= LEVEL= STREAMS=]
	@$(H264DV) regress $(cores) $(selection) $(scale)

signoff: venv ## the checklist for a tape-out: coverage, faults, proofs, 50 seeds [CORE= JOBS= SCHEDULER= RESUME=1]
	@$(H264DV) signoff $(cores) $(call option,SEED,--seed) $(call option,TIMEOUT,--timeout) $(scale)

test: venv ## the tests of the models and of the environment itself [STREAMS= CLIPS= PICTURES= LEVEL=]
	@STREAMS="$$H264DV_MAKE_STREAMS" PICTURES="$$H264DV_MAKE_PICTURES" LEVEL="$$H264DV_MAKE_LEVEL" \
		CLIPS="$$H264DV_MAKE_CLIPS" $(BIN)/python -m pytest --numprocesses auto --maxprocesses 4 --dist worksteal

waves: venv ## rerun one job with a trace, and open GTKWave [CORE= TEST= SIM= SEED=]
	@$(H264DV) waves $(cores) $(selection)

vectors: venv ## patterns for a chip tester [CORE= FORMAT= PROFILE= TEST= SEED= PARAM= OUT=]
	@$(H264DV) vectors export $(cores) $(call option,FORMAT,--format) $(call option,PROFILE,--profile) \
		$(call option,TEST,--test) $(call option,SEED,--seed) $(call option,PARAM,--param) $(call option,OUT,--output)

synth: venv ## gates, RAM bits and clock rate [CORE= PARAM=Name=value LIBERTY=]
	@$(H264DV) synth $(cores) $(call option,PARAM,--param) $(call option,LIBERTY,--liberty)

lint: venv ## ruff, mypy and Verilator -Wall
	@$(BIN)/ruff check .
	@$(BIN)/ruff format --check .
	@$(BIN)/mypy
	@$(H264DV) lint --cores examples $(cores)

setup: venv ## install all Python packages, the simulators and Yosys now
	@$(H264DV) setup

clean: ## remove build/
	rm -rf build

help: ## this list; docs/running.md has the variables
	@sed -n 's/^\([a-z]*\):.*## /\1	/p' Makefile | expand -t 10

venv:
	@"$(PYTHON)" -c 'import sys; sys.exit(sys.version_info < (3, 11))' || \
		{ echo "h264dv needs Python 3.11 or newer; name one with: make PYTHON=python3.11" >&2; exit 2; }
	@"$(PYTHON)" scripts/make_venv.py
