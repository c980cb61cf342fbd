#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# The front panel and the user key: registers 1 to 3, 65533 and 65534.

. "${0%/*}/common.sh"

start_supply

setup() { sim_do 'clear ; set key 0x12345678 ; set valid-key 0x12345678'; }

test_config_shows_all_but_the_key() {
	local shown

	shown=$(fieldctl config psu --json)
	expect_match "$shown" '"display": ?"LNA power supply +Ready".*"key.valid": ?true'
	expect_match "$shown" '"address": ?1, ?"speed": ?115200'
	expect_requests "read 1" "read 3" "read 65533" "read 63" "read 43"
}

test_the_display_is_data() {
	sim cable set display '\xcc\xd8\xd3\x1b[2J\x00end'
	expect_match "$(fieldctl config psu display)" 'МШУ\?\[2J end$'
	expect_match "$(fieldctl config psu display --json)" '"МШУ\\u001b\[2J end"'
}

test_dumps_give_the_raw_registers() {
	sim cable 'set display AB ; set faults 0x4 ; set outputs 0x8003'
	expect_match "$(fieldctl dump psu status --json)" '"0104000380"'
	expect_match "$(fieldctl dump psu display --json)" '"4142(20){46}"'
	expect_match "$(fieldctl dump psu panel --json)" '"01040003804142(20){46}"'
	expect_requests "read 0" "read 1" "read 2"
}

test_every_button_has_its_code() {
	local button code=0

	for button in none left up right down ok edit alarm cross escape ar; do
		fieldctl config psu button=$button --yes
		expect_logged cable "event button $((code++))\$" 1
	done
	expect_match "$(fieldctl config psu button)" 'ar$'
}

test_a_button_and_a_key_ask_first() {
	expect_error 1 "switch outputs.*--yes" fieldctl config psu button=ok </dev/null
	expect_error 1 "erased.*--yes" fieldctl config psu key=1 </dev/null
	expect_requests
}

test_bad_values_send_nothing() {
	local word

	for word in button=menu key=0x100000000 display=x key-valid=on address=0 address=255 \
		speed=4800; do
		expect_error 2 "${word%=*}" fieldctl config psu $word --yes
	done
	expect_requests
}

test_a_refusal_is_explained() {
	sim cable fault refuse 3 cmd=05
	expect_error 1 "error 3, .*cannot be written" fieldctl config psu button=ok --yes
}

test_the_key_is_stored_and_read_back() {
	sim cable set valid-key 0xfefc00a5
	expect_match "$(fieldctl config psu key-valid)" 'off$'
	fieldctl config psu key=@- --yes <<<0xfefc00a5
	expect_sim cable key 0xfefc00a5
	expect_file "$PSU/key_alarm" 0
	expect_match "$(fieldctl config psu key)" '0xfefc00a5$'
}

test_a_mistyped_key_leaves_the_valid_one_and_shows_neither() {
	expect_error 1 "invalid, so the old one is back.*0x" fieldctl config psu key=12345678 --yes
	[[ $OUTPUT != *12345678* ]] || fail "a key is in: $OUTPUT"
	expect_sim cable key 0x12345678
	expect_file "$PSU/key_alarm" 0
}

test_a_mistyped_key_that_cannot_be_checked_is_taken_back() {
	sim cable fault refuse 4 match=03FDFF skip=1 count=1
	expect_error 1 "refused with error 4" fieldctl config psu key=1 --yes
	expect_sim cable key 0x12345678
}

test_a_mistyped_key_is_taken_back_after_ctrl_c() {
	sim cable fault delay 1000 cmd=05 count=1
	background fieldctl config psu key=1 --yes
	wait_for logged cable '@1 fault delay'
	stop $!
	expect_sim cable key 0x12345678
}

test_a_valid_key_that_cannot_be_put_back_is_handed_over() {
	sim cable fault refuse 5 cmd=05 skip=1
	expect_error 1 "may be lost.*key=0x12345678" fieldctl config psu key=1 --yes
}

test_a_refused_key_loses_nothing() {
	sim cable fault refuse 5 cmd=05
	expect_error 1 "store the key: refused with error 5" fieldctl config psu key=1 --yes
	expect_logged cable '@1 fault refuse' 1
}

test_an_invalid_key_is_not_worth_putting_back() {
	sim cable set key 0x1
	expect_error 1 "stored the key but finds it invalid" fieldctl config psu key=0xabcdef --yes
	expect_sim cable key 0xabcdef
}

test_the_key_stays_out_of_traces() {
	start_tracing
	sim cable 'set valid-key 0x5a6b7c4d ; fault echo ; fault duplicate'
	fieldctl config psu key=0x5a6b7c4d key --yes >/dev/null
	cat "$TRACING/trace" >trace
	grep -q 'fe fe 01 00 03 fd ff' trace
	not grep -E '4d 7c|6b 5a' trace
}

run_cases
