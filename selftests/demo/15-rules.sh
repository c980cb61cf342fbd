# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash

title "Rules: a blind's motor on two interlocked relays, and a router on a third"
sim_start shed power8 --outputs 4
show "fieldctl attach power8 $(realpath "$PORTS/shed") --name shed --line-names up,down,router --interlock 1+2"
show 'fieldctl set up=on'
show 'fieldctl set down=on' 2>&1 && fail "the interlock let it through"
show 'fieldctl cycle shed 3 500ms'
wait_for logged shed 'output 3 on'
expect_transitions shed "1 on" "3 off" "3 on"
echo "The unit's log:"
grep ' output ' "${SIM_LOGS[shed]}"
show 'fieldctl get up down router'
hint "fieldctl set up=off down=on; sim shed get outputs"
