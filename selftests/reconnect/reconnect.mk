# SPDX-License-Identifier: GPL-2.0-only

.PHONY: unplugs

unplugs: ## keep a line and a stream through 200 unplugs (KERNEL)
	@V=1 selftests/vm/run reconnect/cycles-long
