# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
# The part of suite.sh for rules and timers.

REFUSED='deadlock'

# with_rules OPTION...: attach the device anew, for this case.
with_rules() {
	fieldctl detach box
	defer reattach_box
	attach_box "$@"
}

reattach_box() {
	sim cable clear
	[[ ! -e $BOX ]] || fieldctl detach box
	attach_box
}

test_lines_can_be_named() {
	with_rules --line-names pump,fan,,horn
	expect_match "$(gpio_info box)" '^0 pump .*1 fan .*2 box.out3 .*3 horn '
	fieldctl set horn=on box.out2=on
	expect_sim cable outputs 0xa
}

test_an_inverted_line_speaks_of_its_load_everywhere() {
	sim cable set outputs 0x1
	sim_clear_log cable
	with_rules --invert 1+2 --on-release off
	expect_file "$BOX/outputs" 0x2
	expect_output '0 1' gpio_get box 0 1
	gpio_hold box 0=1
	stop $! KILL
	fieldctl pulse box 1 50ms
	wait_for logged cable 'output 1 on' 2
	expect_transitions cable "1 off" "1 on" "1 off" "1 on"
}

test_an_interlock_refuses_a_write_whole() {
	with_rules --interlock 1+2
	start_with 0x6
	expect_failure $REFUSED put "$BOX/outputs" 9/d
	expect_failure $REFUSED put "$BOX/outputs" 3
	expect_failure $REFUSED gpio_set box 0=1 1=0
	expect_failure $REFUSED put "$BOX/pulse" '1 50'
	expect_failure $REFUSED put "$BOX/cycle" '1 50'
	expect_transitions cable
}

test_a_swap_breaks_before_it_makes() {
	with_rules --interlock 1+2
	start_with 0x2
	put "$BOX/outputs" 1/3
	expect_output 2 gpio-steps "/dev/$(chip_of box)" 3 as-is output=1 set=2 get
	expect_transitions cable "2 off" "1 on" "1 off" "2 on"
}

chip_of() { gpio_chip "$1" && echo "$CHIP"; }

test_after_an_off_that_is_not_confirmed_the_partner_stays_off() {
	with_rules --interlock 1+2 --poll-ms 0
	start_with 0x2
	sim cable fault silent
	expect_failure "$SILENCE" put "$BOX/outputs" 0/2
	expect_failure "$SILENCE" put "$BOX/outputs" 1/1
	come_back
	expect_failure $REFUSED put "$BOX/outputs" 1/1
	expect_transitions cable
}

test_an_interlock_sees_a_change_made_at_the_device() {
	with_rules --interlock 1+2 --poll-ms 0
	sim cable set outputs 0x2
	expect_failure $REFUSED put "$BOX/outputs" 1/1
	expect_transitions cable "2 on"
}

test_writers_at_once_do_not_get_past_an_interlock() {
	local mask writers=()

	with_rules --interlock 1-3
	for mask in 1 2 4; do
		put "$BOX/outputs" "7/$mask" 2>/dev/null &
		writers+=($!)
	done
	wait "${writers[@]}" || :
	expect_logged cable ' output ' 1
}

test_min_off_holds_back_a_line_and_its_partner() {
	with_rules --interlock 1+2 --min-off 1-3=300ms
	start_with 0x5
	put "$BOX/outputs" 2/3
	put "$BOX/outputs" 0/4
	put "$BOX/outputs" 4/4
	expect_apart cable 300 '1 off' '2 on'
	expect_apart cable 300 '3 off' '3 on'
}

test_a_write_that_would_wait_too_long_fails_whole() {
	with_rules --min-off 1=1min
	start_with 0x3
	put "$BOX/outputs" 0/1
	expect_failure 'temporarily unavailable' put "$BOX/outputs" 1/3
	expect_transitions cable "1 off"
}

test_stagger_spaces_writes_and_restoring() {
	with_rules --stagger 150ms --on-return restore
	put "$BOX/outputs" 0x7
	expect_apart cable 150 '1 on' '2 on' '3 on'
	go_offline
	sim cable restart
	sim_clear_log cable
	sim cable clear
	wait_for_sim cable outputs 0x7
	expect_apart cable 150 '1 on' '2 on' '3 on'
}

test_max_on_ends_a_line_that_is_not_written_again() {
	with_rules --max-on 1=500ms,2=1h --poll-ms 0
	gpio_hold box 0=1 1=1
	wait_for_sim cable outputs 0x2
	expect_apart cable 500 '1 on' '1 off'
	expect_kernel_said 'outputs 0x1 have been on for too long'
}

test_initial_is_driven_once() {
	start_with 0xc
	with_rules --initial 1/5 --interlock 1+3
	expect_transitions cable "3 off" "1 on"
	go_offline
	sim cable restart
	come_back
	expect_file "$BOX/outputs" 0x0
}

test_a_pulse_ends() {
	fieldctl pulse box 2 200ms
	wait_for logged cable 'output 2 off'
	expect_transitions cable "2 on" "2 off"
	expect_apart cable 200 '2 on' '2 off'
}

test_a_cycle_ends_with_the_line_on() {
	start_with 0x3
	fieldctl cycle box 2 200ms
	wait_for logged cable 'output 2 on'
	expect_transitions cable "2 off" "2 on"
	expect_apart cable 200 '2 off' '2 on'
}

test_a_later_write_cancels_a_timer() {
	start_with 0x2
	put "$BOX/pulse" "1 $((1500 * SLOWNESS))"
	put "$BOX/cycle" "2 $((1500 * SLOWNESS))"
	put "$BOX/outputs" 1/3
	pause $((2 * SLOWNESS))
	expect_transitions cable "1 on" "2 off"
}

test_a_cycle_is_finished_after_an_outage() {
	put "$BOX/poll_ms" 0
	start_with 0x1
	put "$BOX/cycle" "1 $((500 * SLOWNESS))"
	sim cable fault silent
	wait_offline box
	sim cable clear
	wait_for_sim cable outputs 0x1
	expect_transitions cable "1 off" "1 on"
}
