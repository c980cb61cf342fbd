#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only

TYPE=power8-ke
OUTPUTS=8
FAULTS=0
ATTACH=()

. "${0%/*}/suite.sh"

run_suite
