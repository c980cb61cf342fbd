# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash

title "A simulated LNA power supply, with 16 lines and their alarms"
sim_start supply lna-psu --address 5
show "fieldctl scan lna-psu $PORTS/supply"
show "fieldctl attach lna-psu $PORTS/supply --name mast --address 5"
show "$(switch mast 2=1)"
expect_transitions supply "3 on"
show 'sim supply set faults 0x4'
show "cat $DEVICES/mast/alarms"
expect_file "$DEVICES/mast/alarms" 0x4
gpio_chip mast
hint "gpiomon -n1 ${CHIP_ARGS[*]} 18 & sleep 1; fieldctl reset mast alarms"
