# SPDX-License-Identifier: GPL-2.0-only

.PHONY: test-in-tree

test-in-tree: ## compile the drivers inside Linux 6.12, built in and as modules; slow
	@selftests/vm/run kconfig/in-tree
