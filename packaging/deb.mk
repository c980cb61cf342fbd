# SPDX-License-Identifier: GPL-2.0-only

.PHONY: deb test-packages

deb: ## build the Debian packages, into build/deb
	@packaging/build-debs build/deb

test-packages: ## prove the packages and make install in guests that boot Debian; slow
	@JOBS=1 selftests/vm/run packaging/clone packaging/deb
