# SPDX-License-Identifier: GPL-2.0-only

FUZZ_SECONDS ?= 600

.PHONY: fuzz

fuzz: ## fuzz the codecs and parsers, all at once (FUZZ_SECONDS, SEED)
	@selftests/fuzz/run $(FUZZ_SECONDS)
