#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# runs: host
# kernels: none
# timeout: 7200
# The drivers inside Debian's Linux 6.12. Only their directory is compiled, for 32-bit x86.

. "${0%/*}/../lib/lib.sh"

TYPES=("$TOP"/drivers/*/*/driver.c)
TYPES=("${TYPES[@]%/*}")
TYPES=("${TYPES[@]##*/}")
DRIVERS=("${TYPES[@]//-/_}")
DRIVERS=("${DRIVERS[@]^^}")
DRIVERS=("${DRIVERS[@]/#/FIELDIO_}")
SUBSYSTEMS=(MODULES TTY SERIAL_DEV_BUS GPIOLIB HWMON IIO NEW_LEDS LEDS_CLASS NET CAN CAN_RAW)
LINUX=$TMP/linux
OBJECTS=$TMP/objects
BUILT=$OBJECTS/drivers/fieldio

# Hard links will do, since tree_install replaces the two files that it changes.
source=$(bash -c '. "$0" && install_packages bc bison flex && cached linux-source unpack_linux' \
	"$TOP/selftests/vm/cache.sh") || exit
cp -al "$source" "$LINUX" 2>/dev/null || cp -a --remove-destination "$source/." "$LINUX" || exit
make -s -C "$TOP" tree_install LINUX="$LINUX" || exit

kmake() { make -s -j"$(nproc)" -C "$LINUX" O="$OBJECTS" ARCH=i386 KCFLAGS=-Werror "$@"; }

# configure SYMBOL=VALUE...: on top of a kernel that has only SUBSYSTEMS, built in.
configure() {
	printf 'CONFIG_%s\n' "${SUBSYSTEMS[@]/%/=y}" "$@" |
		awk -F= '{ line[$1] = $0 } END { for (name in line) print line[name] }' >wanted
	expect_output "" kmake KCONFIG_ALLCONFIG="$PWD/wanted" allnoconfig 2>warnings
	expect_file warnings ""
}

# expect_config SYMBOL=VALUE...
expect_config() {
	local setting

	for setting; do
		expect_equal "${setting%=*}=$(sed -n "s/^CONFIG_${setting%=*}=//p" "$OBJECTS/.config")" "$setting"
	done
}

# initcall_level OBJECT: when it starts, from 0 to 7.
initcall_level() { objdump -h "$BUILT/$1" | sed -n 's/.* \.initcall\([0-7]\)\.init .*/\1/p'; }

test_installing_again_adds_nothing() {
	make -s -C "$TOP" tree_install LINUX="$LINUX"
	expect_output 1 grep -c fieldio "$LINUX/drivers/Kconfig"
	expect_output 1 grep -c fieldio "$LINUX/drivers/Makefile"
	not grep -q fieldio "$source"/drivers/{Kconfig,Makefile}
}

test_a_driver_brings_its_helpers_and_no_others() {
	configure FIELDIO=y FIELDIO_LNA_PSU=m
	expect_config FIELDIO_BANK=m CRC16=m NLS=y FIELDIO_SERDEV=y FIELDIO_CAN= FIELDIO_POS2=
}

test_nothing_is_built_in_that_would_call_a_module() {
	configure FIELDIO=y "${DRIVERS[@]/%/=y}" IIO=m CAN=m CAN_RAW=m LEDS_CLASS=m
	expect_config FIELDIO_{POS2,MDO601,CAN,POWER8}=m FIELDIO_{POWER8_KE,BANK}=y
	configure FIELDIO=y FIELDIO_POS2=y SERIAL_DEV_BUS=m
	expect_config FIELDIO{,_SERDEV,_POS2}=m
}

test_built_in_it_links_and_starts_in_order() {
	configure FIELDIO=y FIELDIO_LDISC=y "${DRIVERS[@]/%/=y}"
	kmake drivers/fieldio/
	# As in vmlinux, a name that two drivers define is an error.
	ld -m elf_i386 -r --whole-archive "$BUILT/built-in.a" -o all.o
	expect_output "" eval "nm -u all.o | sed -n '/fieldio/p'"
	expect_equal "$(strings -a all.o | grep -oE '\.alias=fieldio:.*' | wc -l)" ${#DRIVERS[@]}

	expect_output 4 initcall_level core/bus.o
	expect_output 6 initcall_level transport/can/link.o
	expect_output 6 initcall_level iio/pos2/driver.o
	# The CAN protocols start at level 6 too, but after all of drivers/.
	expect_output 7 initcall_level gpio/mdo601/driver.o
}

test_as_modules_it_compiles_without_serdev_and_leds() {
	configure FIELDIO=m FIELDIO_LDISC=m "${DRIVERS[@]/%/=m}" SERIAL_DEV_BUS=n LEDS_CLASS=n
	kmake drivers/fieldio/
	expect_equal "$(sed 's,.*/,,; s/\.o$//' "$BUILT/modules.order" | LC_ALL=C sort | xargs)" \
		"$(printf '%s\n' fieldio{,-{bank,can,ldisc}} "${TYPES[@]/#/fieldio-}" | LC_ALL=C sort | xargs)"
	expect_output "" eval "find $BUILT -name 'fieldio*.o' -exec nm -u {} + | sed -n '/serdev\|led_class/p'"
}

run_cases
