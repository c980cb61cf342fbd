#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only

TYPE=modbus-rtu
OUTPUTS=8
FAULTS=8
INPUT="in"
ATTACH=(--address 1 --outputs 8 --inputs 8)

. "${0%/*}/suite.sh"

run_suite
