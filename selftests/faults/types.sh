# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash disable=SC2034
# A device of any type, for the tests that go through them all.

. "${BASH_SOURCE[0]%/*}/../lib/lib.sh"

SERIAL_TYPES=(power-interrupter power8 power8-ke lna-psu modbus-rtu pos2)
TYPES=("${SERIAL_TYPES[@]}" mdo601)

declare -A ADDRESS=([power-interrupter]=64 [lna-psu]=1 [mdo601]=2 [modbus-rtu]=1)
# What else an attach cannot do without.
declare -A REQUIRED=([modbus-rtu]=--outputs=8)
# A read-only request for the port's character device.
declare -A QUERY=([power-interrupter]=79 [power8]=47 [power8-ke]=05 [lna-psu]='03 00 00' [pos2]=fc
	[modbus-rtu]='01 00 00 00 01')

# simulate PORT TYPE [OPTION]...: on CAN, this also makes the interface.
simulate() {
	[[ $2 != mdo601 ]] || vcan_add "$1"
	sim_start "$@"
}

# attach_as NAME TYPE PORT [OPTION]...
attach_as() {
	attach "$2" "$3" --name "$1" ${ADDRESS[$2]:+--address "${ADDRESS[$2]}"} \
		${REQUIRED[$2]:+"${REQUIRED[$2]}"} "${@:4}" >/dev/null
}

# occupy_with hold|talk NAME [REQUEST-BYTE]...: return once it runs. Its ID is added to USERS.
occupy_with() {
	background occupy "$@" >"$TMP/$2.$1"
	USERS+=($!)
	wait_for test -s "$TMP/$2.$1"
}

has_ended() { [[ ! -e /proc/$1/exe ]]; }

# answers NAME: the device is there, and can be read.
answers() {
	local file

	for file in "$DEVICES/$1"/{outputs,iio:*/in_count0_weight_raw}; do
		[[ ! -e $file ]] || break
	done
	read -r _ <"$file"
}
