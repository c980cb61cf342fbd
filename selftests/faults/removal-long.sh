#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# usb: adapter
# serdev: power-interrupter compatible=shtrih-m,power-interrupter label=power-interrupter
# serdev: pos2 compatible=shtrih-m,pos2 label=pos2
# kernels: none
# cpus: 2
# timeout: 3600

. "${0%/*}/removal-suite.sh"

add_cycles 40 unload power-interrupter pos2
add_cycles 20 unbind_uart power-interrupter pos2
add_cycles 40 unplug "${SERIAL_TYPES[@]}"
add_cycles 36 kill_attach "${TYPES[@]}"
add_cycles 24 unbind "${TYPES[@]}"
add_cycles 40 remove_interface mdo601

run_cases
