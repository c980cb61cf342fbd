#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# usb: adapter
# serdev: power-interrupter compatible=shtrih-m,power-interrupter label=power-interrupter
# serdev: pos2 compatible=shtrih-m,pos2 label=pos2

. "${0%/*}/removal-suite.sh"

add_cycles 1 unload pos2
add_cycles 1 unbind_uart power-interrupter
add_cycles 1 unplug pos2
add_cycles 1 kill_attach lna-psu
add_cycles 1 unbind power8
add_cycles 1 remove_interface mdo601

run_cases
