#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# The command line, the help and the manual page.
# runs: host

. "${0%/*}/common.sh"

test_every_verb_has_help_and_a_place_in_the_manual_with_an_example() {
	local file verb

	fieldctl --manual | sed 's/\\&//; s/\\-/-/g' >manual
	for file in "$TOP"/userspace/verbs/*.c; do
		verb=$(sed -n '/^static struct verb /,/^}/s/^\t\.name = "\(.*\)",/\1/p' "$file")
		for verb in $verb; do
			expect_match "$(fieldctl --help)" $'\n'"  $verb "
			expect_match "$(fieldctl "$verb" --help)" $'\nExample:\n.*'"fieldctl $verb"
			expect_match "$(sed -n "/^.SS $verb$/,/^.S[SH] /p" manual)" "Example.*fieldctl $verb"
			echo "$verb" >>checked
		done
	done
	expect_output "$(grep -c '^.SS' manual)" grep -c . checked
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
	make -s -C "$TOP/userspace" O="$TMP" CFLAGS=-O0 LDFLAGS='-static -Wl,--fatal-warnings'
	expect_match "$(./fieldctl --help)" "power-interrupter"
}

run_cases
