#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# runs: host
# What an external build chooses. yocto/make-calls.sh compiles such a choice.

. "${0%/*}/../lib/lib.sh"

# symbols KCONFIG...
symbols() { sed -n 's/^config FIELDIO_//p' "$@" | LC_ALL=C sort | xargs; }

mapfile -t USERS_OF_THE_BANK < <(grep -l 'select FIELDIO_BANK' "$TOP"/drivers/gpio/*/Kconfig)
RELAYS=$(symbols "${USERS_OF_THE_BANK[@]}")

# chosen [VARIABLE=VALUE]...: the symbols that are "m", once Kbuild has read its files.
chosen() {
	make -s -f - KBUILD_EXTMOD="$TOP/drivers" "$@" <<-EOF
		include $KDIR/include/config/auto.conf $TOP/drivers/Kbuild
		chosen:; @env | sed -n 's/^CONFIG_FIELDIO_\(.*\)=m/\1/p' | LC_ALL=C sort | xargs
	EOF
}

test_everything_is_built_by_default() {
	expect_output "$(symbols "$TOP"/drivers/{*,*/*}/Kconfig)" chosen
}

# These are the lines that nothing else would miss.
test_every_type_is_in_the_menu_and_the_yocto_recipe() {
	local driver recipe=$TOP/packaging/meta-fieldio/recipes-fieldio/fieldio/fieldio-modules.bb

	for driver in "$TOP"/drivers/*/*/driver.c; do
		driver=${driver#"$TOP"/drivers/}
		driver=${driver%/*}
		grep -qF "\"drivers/fieldio/$driver/Kconfig\"" "$TOP/drivers/Kconfig"
		grep -qF "PACKAGECONFIG[${driver#*/}] = \"CONFIG_FIELDIO_$(symbols "$TOP/drivers/$driver/Kconfig")=m" \
			"$recipe"
		grep -qE "^PACKAGECONFIG \?\?= .*[\" ]${driver#*/}[\" ]" "$recipe"
	done
}

test_each_part_can_be_left_out_alone() {
	local all name

	all=" $(chosen) "
	for name in LDISC ${RELAYS/MDO601/} POS2 SERDEV; do
		expect_equal " $(chosen "CONFIG_FIELDIO_$name=n") " "${all/ $name / }"
	done
}

test_a_helper_goes_with_its_last_user() {
	local name off=()

	for name in $RELAYS; do off+=("CONFIG_FIELDIO_$name=n"); done
	expect_output "LDISC POS2 SERDEV" chosen "${off[@]}"
}

test_a_driver_goes_with_its_helper() {
	expect_output "LDISC POS2 SERDEV" chosen CONFIG_FIELDIO_BANK=n
}

test_what_the_kernel_cannot_take_is_left_out() {
	expect_output "BANK LDISC POWER8 POWER8_KE POWER_INTERRUPTER" chosen \
		CONFIG_CAN_RAW= CONFIG_CRC16= CONFIG_IIO= CONFIG_LEDS_CLASS= CONFIG_SERIAL_DEV_BUS=
}

test_insisting_on_a_driver_names_what_it_lacks() {
	expect_error 2 "CONFIG_FIELDIO_MDO601 cannot be built without CONFIG_CAN_RAW CONFIG_HWMON" \
		chosen CONFIG_FIELDIO_MDO601=m CONFIG_CAN_RAW= CONFIG_HWMON=
	expect_error 2 "without CONFIG_FIELDIO_BANK" chosen CONFIG_FIELDIO_POWER8=m CONFIG_FIELDIO_BANK=n
}

test_a_kernel_that_cannot_take_the_core_is_an_error() {
	expect_error 2 "CONFIG_FIELDIO cannot be built without CONFIG_NLS" chosen CONFIG_NLS=
}

test_mistakes_are_errors() {
	expect_error 2 "CONFIG_FIELDIO_POS is unknown.*FIELDIO_POS2" chosen CONFIG_FIELDIO_POS=n
	expect_error 2 "can only be m or n" chosen CONFIG_FIELDIO_POS2=y
}

test_tree_install_wants_a_kernel_source() {
	expect_failure "No kernel source" make -C "$TOP" tree_install
	expect_failure "No kernel source" make -C "$TOP" tree_install LINUX="$TMP"
	not test -e "$TMP/drivers"
}

run_cases
