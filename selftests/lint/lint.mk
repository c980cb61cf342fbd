# SPDX-License-Identifier: GPL-2.0-only

.PHONY: lint

lint: ## check the style and types of every file, or of FILES
	@selftests/lint/run $(FILES)
