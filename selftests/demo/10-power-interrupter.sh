# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
# usb: adapter

title "A simulated Power_Interrupter, with four relays, on a USB adapter"
sim_start adapter power-interrupter
show "fieldctl attach power-interrupter $(realpath "$PORTS/adapter") --name rack --address 64"
show 'gpiodetect'
show "$(switch rack 0=1)"
expect_transitions adapter "1 on"
echo "The board's log: $(sim_log adapter | grep ' output ')"
hint "$(switch rack 1=1 2=1); sim adapter get outputs"
hint "sim adapter fault silent; $(switch rack 3=1); sim adapter clear"
