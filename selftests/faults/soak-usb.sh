#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# QEMU takes five times as long for USB with a second processor, so preemption mixes the callers.
# kernels: none
# append: preempt=full
# memory: 1024
# timeout: 7200

. "${0%/*}/soak-suite.sh"

soak 100000 'ftdi|acm'
