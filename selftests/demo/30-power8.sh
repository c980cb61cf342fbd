# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash

title "A simulated MPOS-POWER8, with two modules of eight relays and a keypad"
sim_start billiards power8 --modules 2
show "fieldctl attach power8 $(realpath "$PORTS/billiards") --name hall"
show "$(switch hall 9=1)"
echo "Someone switches the first relay at the keypad."
sim billiards toggle 1
expect_transitions billiards "10 on" "1 on"
show "cat $DEVICES/hall/outputs"
hint "echo 1 >/sys/class/leds/hall::indicator-1/brightness; sim billiards get leds"
hint "fieldctl config hall soft-switching=on --yes; fieldctl config hall"
