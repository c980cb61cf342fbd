# SPDX-License-Identifier: GPL-2.0-only

.PHONY: soak removal

soak: ## do 100,000 operations a protocol on faulty cables (KERNEL, SEED, CASE)
	@V=1 selftests/vm/run faults/soak-long faults/soak-usb

removal: ## remove busy devices 200 times (KERNEL, CASE)
	@selftests/vm/run faults/removal-long
