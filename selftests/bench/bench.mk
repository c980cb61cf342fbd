# SPDX-License-Identifier: GPL-2.0-only

.PHONY: bench

bench: ## measure speed and memory in QEMU; wants an idle machine (KERNEL, PARTS)
	@selftests/vm/exec selftests/bench/bench.sh \
		$(patsubst %,selftests/bench/%.sh,$(or $(PARTS),switch stream cable can cost flash scan replug timers))
