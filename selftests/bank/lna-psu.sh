#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only

TYPE=lna-psu
OUTPUTS=16
FAULTS=16
ATTACH=(--address 1)

. "${0%/*}/suite.sh"

run_suite
