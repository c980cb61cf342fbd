# SPDX-License-Identifier: GPL-2.0-only

FUZZ_SECONDS ?= 600

.PHONY: fuzz

fuzz: ## fuzz each codec and parser (FUZZ_SECONDS, SEED, JOBS)
	@selftests/fuzz/run $(FUZZ_SECONDS)
