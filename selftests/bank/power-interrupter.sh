#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only

TYPE=power-interrupter
OUTPUTS=4
FAULTS=0
ATTACH=()

. "${0%/*}/suite.sh"

run_suite
