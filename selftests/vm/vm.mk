# SPDX-License-Identifier: GPL-2.0-only

.PHONY: test test-all vm demo compile

test: ## run the tests in QEMU (KERNEL, TESTS, CASE, JOBS, V=1)
	@selftests/vm/run $(TESTS)

test-all: ## run the tests on every kernel
	@selftests/vm/run-all $(TESTS)

vm: ## run SCRIPT in a guest, or a shell without it (KERNEL)
	@selftests/vm/exec $(SCRIPT)

demo: ## show the whole product in a guest, on simulated devices
	@selftests/vm/exec --stay selftests/demo/demo.sh $(sort $(wildcard selftests/demo/[0-9]*.sh))

compile: ## only build, for KERNEL, with warnings as errors
	@selftests/vm/compile
