#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# kernels: none
# timeout: 3600

. "${0%/*}/cycles-suite.sh"

add_case "a line and a stream last through 200 unplugs" survive 200
run_cases
