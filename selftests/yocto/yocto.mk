# SPDX-License-Identifier: GPL-2.0-only

.PHONY: test-yocto

test-yocto: ## cross-build with the make calls of the Yocto recipes, and try run-ptest; slow
	@selftests/vm/run yocto/make-calls yocto/ptest
