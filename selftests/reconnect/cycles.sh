#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only

. "${0%/*}/cycles-suite.sh"

add_case "a line and a stream last through 5 unplugs" survive 5
run_cases
