# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash

title "Two simulated MDO-601 modules, with eight outputs each, on a CAN bus"
vcan_add can0
sim_start can0 mdo601 --address 2,3 --temperature 31,-10 --log-skip 80
show 'fieldctl attach mdo601 can0 --name door --address 2,3'
show "$(switch door-3 7=1)"
expect_transitions can0 "@3 8 on"
echo "The module's log: $(sim_log can0 | grep ' output ')"
show 'sensors'
hint "candump -n 6 can0; fieldctl scan mdo601 can0"
hint "sim can0 @2 set temperature 70; sensors; fieldctl info door-2"
