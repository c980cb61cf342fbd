#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# kernels: none
# cpus: 2
# memory: 1024
# timeout: 7200

. "${0%/*}/soak-suite.sh"

soak 100000 plain
