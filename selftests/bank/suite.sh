# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash disable=SC2153
# What every output device must do. A test sets these, sources this and calls run_suite:
#   TYPE              the protocol
#   OUTPUTS, FAULTS   how many lines of each kind the simulated device has
#   INPUT             what the inputs are called, if not "fault"
#   ATTACH            more options for fieldctl attach
# The cases use the first four outputs, and share one attached device for speed.

. "${0%/*}/../lib/lib.sh"
. "${0%/*}/rules-suite.sh"

BOX=$DEVICES/box

attach_box() { fieldctl attach "$TYPE" "$LINK" --name box "${ATTACH[@]}" "$@" >/dev/null; }

run_suite() {
	LINK=$PORTS/cable
	[[ ! -e /sys/class/net/cable ]] || LINK=cable
	sim_start cable "$TYPE"
	defer fieldctl detach box
	run_cases
}

setup() {
	[[ -e $BOX ]] || attach_box
	put "$BOX/on_release" keep
	put "$BOX/on_return" adopt
	put "$BOX/poll_ms" 1000
	sim cable clear ';' set stuck 0 ';' set outputs 0
	wait_for holds "$BOX/outputs" 0x0
	gpio_chip box
	sim_clear_log cable
}

# start_with OUTPUTS: the state that a case begins from, confirmed through the driver.
start_with() {
	put "$BOX/outputs" "$1"
	sim_clear_log cable
}

go_offline() {
	sim cable fault silent
	expect_failure "$SILENCE" cat "$BOX/outputs"
	expect_file "$BOX/online" 0
}

come_back() {
	sim cable clear
	wait_for cat "$BOX/outputs" >/dev/null
	expect_file "$BOX/online" 1
}

test_the_lines_are_named_after_the_device() {
	local line expected=()

	for ((line = 0; line < OUTPUTS; line++)); do
		expected+=("$line box.out$((line + 1)) output unused")
	done
	for ((line = 0; line < FAULTS; line++)); do
		expected+=("$((OUTPUTS + line)) box.${INPUT:-fault}$((line + 1)) input unused")
	done
	expect_output "$(printf '%s\n' "${expected[@]}")" gpio_info box
	expect_match "$(gpiodetect)" "$CHIP \[box\]"
	expect_file "$BOX/output_count" "$OUTPUTS"
}

test_gpioset_switches_just_the_line_named() {
	gpio_set box 1=1
	gpio_set box $((OUTPUTS - 1))=1
	gpio_set box 1=0
	expect_transitions cable "2 on" "$OUTPUTS on" "2 off"
}

test_outputs_switches_a_group_and_spares_what_the_mask_leaves_out() {
	put "$BOX/outputs" 0x5
	expect_sim cable outputs 0x5
	sim_clear_log cable
	put "$BOX/outputs" a/3
	expect_sim cable outputs 0x6
	expect_logged cable ' output ' 2
	expect_file "$BOX/outputs" 0x6
}

test_one_call_sets_several_held_lines() {
	start_with 0x8
	expect_output $'5\n2' gpio-steps "/dev/$CHIP" 7 output=0 set=5 get set=2 get
	expect_sim cable outputs 0xa
	expect_logged cable ' output ' 5
}

test_bad_values_switch_nothing() {
	local value

	for value in on 1/ /1 1/1/1 -1 0x '1 1' 0x1g; do
		expect_failure 'Invalid argument' put "$BOX/outputs" "$value"
	done
	printf -v value %x $((1 << OUTPUTS | 1))
	expect_failure 'out of range' put "$BOX/outputs" "$value"
	expect_failure 'out of range' put "$BOX/outputs" "1/$value"
	expect_failure 'Invalid argument' put "$BOX/on_release" on
	expect_failure 'Invalid argument' put "$BOX/on_return" keep
	expect_transitions cable
}

test_reading_requesting_and_releasing_switch_nothing() {
	start_with 0x5
	put "$BOX/on_release" off
	expect_output '1 0 1 0' gpio_get box 0 1 2 3
	expect_output 5 gpio-steps "/dev/$CHIP" f as-is get
	expect_transitions cable
}

test_attach_detach_and_module_unload_switch_nothing() {
	start_with 0x9
	fieldctl detach box
	unload_modules
	attach_box
	expect_file "$BOX/outputs" 0x9
	expect_transitions cable
}

test_open_drain_and_open_source_lines_follow_every_value() {
	gpio-steps "/dev/$CHIP" 1 open-drain output=1 set=0 set=1
	gpio-steps "/dev/$CHIP" 1 open-source output=0 set=1 set=0
	gpio-steps "/dev/$CHIP" 1 open-drain output=0 input
	expect_transitions cable "1 on" "1 off" "1 on" "1 off" "1 on" "1 off"
}

test_the_sysfs_gpio_interface_knows_a_line_by_its_number() {
	local base

	[[ -e /sys/class/gpio/export ]] || skip "the kernel has no GPIO sysfs"
	base=$(cat "$BOX"/gpio/gpiochip*/base)
	start_with 0x1
	put /sys/class/gpio/export "$base"
	defer put /sys/class/gpio/unexport "$base"
	expect_file "/sys/class/gpio/gpio$base/direction" out
	expect_file "/sys/class/gpio/gpio$base/value" 1
	put "/sys/class/gpio/gpio$base/value" 0
	expect_transitions cable "1 off"
}

test_a_failed_write_is_reported_and_never_sent_later() {
	sim cable fault silent
	expect_failure "$SILENCE" gpio_set box 0=1
	expect_file "$BOX/online" 0
	expect_failure 'Host is down' put "$BOX/outputs" 2/2
	come_back
	put "$BOX/outputs" 4/4
	expect_transitions cable "3 on"
}

test_a_reading_is_fresh_or_an_error() {
	put "$BOX/poll_ms" 0
	sim cable set outputs 0x6
	expect_output '0 1' gpio_get box 0 1
	go_offline
	expect_failure "$SILENCE" gpio_get box 1
}

test_outputs_wakes_a_poller_for_a_change_made_at_the_device() {
	put "$BOX/poll_ms" 100
	background sysfs-watch "$BOX/outputs" >seen
	wait_for holds seen 0x0
	sim cable set outputs 0x2
	wait_for holds seen $'0x0\n0x2'
}

test_online_wakes_a_poller_with_nobody_using_the_device() {
	put "$BOX/poll_ms" 100
	background sysfs-watch "$BOX/online" >seen
	wait_for holds seen 1
	sim cable fault silent
	wait_for holds seen $'1\n0'
	sim cable clear
	wait_for holds seen $'1\n0\n1'
}

test_by_default_a_killed_holder_leaves_its_line_on() {
	gpio_hold box 0=1
	stop $! KILL
	expect_transitions cable "1 on"
}

test_on_release_off_switches_off_what_a_killed_holder_drove() {
	start_with 0x8
	put "$BOX/on_release" off
	gpio_hold box 0=1
	stop $! KILL
	expect_transitions cable "1 on" "1 off"
}

# owe_an_off: a holder dies while the device is silent, with nothing polling it.
owe_an_off() {
	put "$BOX/on_release" off
	put "$BOX/poll_ms" 0
	gpio_hold box 0=1
	go_offline
	stop $! KILL
}

test_an_off_on_release_stays_due_on_an_offline_device() {
	owe_an_off
	sim cable clear
	wait_for_sim cable outputs 0x0
	expect_transitions cable "1 on" "1 off"
}

test_a_later_write_takes_the_place_of_an_off_that_is_due() {
	owe_an_off
	sim cable clear
	wait_for put "$BOX/outputs" 1/1
	sim_clear_log cable
	expect_file "$BOX/outputs" 0x1
	expect_transitions cable
}

test_a_detach_tells_of_an_off_that_is_due() {
	owe_an_off
	dmesg -c >/dev/null
	fieldctl detach box
	expect_kernel_said 'outputs 0x1 were due to go off'
	sim cable clear
	attach_box
	expect_transitions cable "1 on"
}

test_a_detach_under_a_held_line_switches_nothing_and_leaks_nothing() {
	put "$BOX/on_release" off
	gpio_hold box 0=1 1=0
	fieldctl detach box
	stop $! KILL
	expect_transitions cable "1 on"
	unload_modules
	attach_box
}

test_by_default_a_returning_device_is_believed() {
	start_with 0x5
	go_offline
	sim cable restart
	come_back
	expect_file "$BOX/outputs" 0x0
	expect_not_logged cable ' output . on '
}

test_on_return_restore_drives_the_confirmed_state_and_not_a_failed_write() {
	start_with 0x5
	put "$BOX/on_return" restore
	sim cable fault silent
	expect_failure "$SILENCE" put "$BOX/outputs" 0xa
	sim cable restart ';' clear
	wait_for_sim cable outputs 0x5
	expect_logged cable ' output . on ' 2
}

test_restoring_does_not_flick_a_line_that_is_being_switched_off() {
	start_with 0x3
	put "$BOX/on_return" restore
	put "$BOX/poll_ms" 0
	go_offline
	# The driver's one look after a failure must be over, or it would restore first.
	expect_failure 'Host is down' put "$BOX/outputs" 0/1
	expect_failure 'Host is down' put "$BOX/outputs" 0/1
	sim cable restart ';' clear
	sim_clear_log cable
	wait_for put "$BOX/outputs" 0/1
	wait_for_sim cable outputs 0x2
	expect_transitions cable "2 on"
}

test_concurrent_writers_each_get_their_own_switch() {
	local mask writers=() writer

	for mask in 1 2 4 8; do
		for _ in {1..10}; do
			put "$BOX/outputs" "f/$mask"
			put "$BOX/outputs" "0/$mask"
		done &
		writers+=($!)
	done
	for writer in "${writers[@]}"; do wait "$writer"; done
	for mask in 1 2 3 4; do expect_logged cable " output $mask on " 10; done
	expect_sim cable outputs 0x0
}
