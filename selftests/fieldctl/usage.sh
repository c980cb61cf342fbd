#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# The command line, the help and the manual page.
# runs: host

. "${0%/*}/common.sh"

test_every_verb_has_help_and_a_place_in_the_manual_with_an_example() {
	local verb verbs overview manual page

	shopt -s globstar
	mapfile -t verbs < <(sed -n '/^static struct verb /,/^}/s/^\t\.name = "\(.*\)",/\1/p' \
		"$TOP"/userspace/**/verbs/*.c)
	overview=$(fieldctl --help)
	fieldctl --manual | sed 's/\\&//; s/\\-/-/g' >manual
	manual=$(<manual)
	for verb in "${verbs[@]}"; do
		expect_match "$overview" $'\n'"  $verb "
		expect_match "$(fieldctl "$verb" --help)" $'\nExample:\n.*'"fieldctl $verb"
		[[ $manual =~ $'\n'".SS $verb"$'\n'(.*) ]]
		page=${BASH_REMATCH[1]}
		expect_match "${page%%$'\n'.S[SH] *}" "Example.*fieldctl $verb"
	done
	expect_output ${#verbs[@]} grep -c '^.SS' manual
}

test_the_help_and_the_manual_say_how_to_switch_and_weigh() {
	expect_match "$(fieldctl --help)" 'gpioset rack 0=1.*iio_attr -c counter weight input'
	expect_match "$(fieldctl --manual)" 'gpioset rack 0=1.*iio_attr .-c counter weight input'
}

test_scan_tells_only_of_types_that_it_can_find() {
	expect_output $'Options for lna-psu:\nOptions for mdo601:\nOptions for modbus-rtu:' \
		grep '^Options for' <(fieldctl scan --help)
}

test_a_wrong_command_line_is_status_2() {
	expect_error 2 "no verb given" fieldctl
	expect_error 2 "atach: unknown verb" fieldctl atach
	expect_error 2 "too few arguments; usage: fieldctl attach TYPE PORT" fieldctl attach pos2
	expect_error 2 "too many arguments" fieldctl list rack
	expect_error 2 "unknown option --json" fieldctl detach rack --json
	expect_error 2 "unknown option --pasword;" fieldctl attach pos2 port --pasword=4711
	expect_error 2 "--name needs a value" fieldctl attach pos2 port --name --wait
	expect_error 2 "--wait takes no value" fieldctl attach pos2 port --wait=no
	expect_error 2 "--name is given twice" fieldctl attach pos2 port --name a --name b
}

test_control_characters_and_broken_UTF-8_stay_off_the_terminal() {
	expect_error 2 '^fieldctl: a\?\[2J\?\?\?\?\?ж: unknown verb' fieldctl $'a\e[2J\n\xc2\x9b\xff\xc0\x8aж'
}

test_it_links_statically() {
	# The objects of the runner's build save compiling them again.
	[[ ! ${BUILD-} ]] || cp -a "$BUILD/tree/build/tools/fieldctl-objects" .
	make -s -C "$TOP/userspace" O="$TMP" CFLAGS=-O0 LDFLAGS='-static -Wl,--fatal-warnings'
	expect_match "$(./fieldctl --help)" "power-interrupter"
}

run_cases
