#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only

TYPE=mdo601
OUTPUTS=8
FAULTS=8
ATTACH=(--address 2)

. "${0%/*}/suite.sh"

vcan_add cable
run_suite
