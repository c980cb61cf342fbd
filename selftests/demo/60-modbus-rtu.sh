# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash

title "A simulated Modbus RTU board, with eight relays and eight inputs"
sim_start pumps modbus-rtu --inputs 2
show "fieldctl attach modbus-rtu $(realpath "$PORTS/pumps") --name pumps --address 1 --outputs 8 --inputs 8"
show "$(switch pumps 2=1)"
expect_transitions pumps "3 on"
show 'fieldctl get pumps.out3 pumps.in2'
hint "sim pumps set inputs 1; fieldctl get pumps"
