#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# runs: host
# fieldio.conf as people save it, and their mistakes.
# shellcheck disable=SC2016

. "${0%/*}/../lib/lib.sh"

PLAIN='[rack]
type = power-interrupter
port = /dev/no/adapter#1
address = 10,11,64
rs485 = yes
on-release = off
'
RACK='{"name":"rack","type":"power-interrupter","port":"/dev/no/adapter#1","present":false,'
RACK+='"address":"10-11,64","options":"rs485=yes on-release=off"}'

setup() { umask 077; }

# reads_alike FILTER...
reads_alike() {
	printf %s "$PLAIN" | "$@" >conf
	expect_output "[$RACK]" fieldctl check --file conf --json
}

saved_as() { add_case "it is read with $1" reads_alike "${@:2}"; }

saved_as "nothing odd" cat
saved_as CRLF sed 's/$/\r/'
saved_as "CR alone" tr '\n' '\r'
saved_as "no last newline" head -c -1
saved_as "a byte-order mark" sed '1s/^/\xef\xbb\xbf/'
saved_as "a mark from a joined file" sed '1s/^/# one\n\xef\xbb\xbf/'
saved_as UTF-16 iconv -t UTF-16
saved_as "UTF-16 and no mark" iconv -t UTF-16BE
saved_as "a final Ctrl-Z" sed '$s/$/\n\x1a/'
saved_as "tabs and indents" sed 's/ /\t/g; s/^/\t/; s/$/ \t/'
saved_as "no spaces" tr -d ' '
saved_as "no-break spaces" sed 's/ /\xc2\xa0/g'
saved_as comments sed 's/$/ # a = b\n\n  ; [c]/'
saved_as "a comment in Windows-1251" sed '1s/^/# \xf1\xf2\xee\xe9\xea\xe0\n/'
saved_as capitals sed 's/^[^[][^ ]*/\U&/; s/power-int/Power-Int/; s/yes/YES/'
saved_as underscores sed 's/on-release/on_release/'
saved_as quotes sed 's/= \(.*\)/= "\1"/'
saved_as "hex addresses" sed 's/10,11,64/0x0A-0x0b, 40h/'
saved_as "leading zeros" sed 's/10,11,64/010,011,064/'
saved_as "the keys in another order" sed '2{h;d}; $G'

# is_refused LINE REGEX TEXT: the mistake is told in one line, and the section above it is good.
is_refused() {
	local status=0

	printf '%s%b\n' "$PLAIN" "$3" >conf
	fieldctl check --file conf --json >good 2>error || status=$?
	expect_equal $status 1
	expect_file good "[$RACK]"
	expect_match "$(<error)" "^fieldctl: conf:$(($1 + 6)): [^"$'\n'"]*$2[^"$'\n'"]*$"
	[[ $(<error) != *4711* ]] || fail "the password is in: $(<error)"
}

mistake() { add_case "$1 is refused with its line" is_refused "${@:2}"; }

SCALE='[scale]\ntype = pos2\nport = /dev/no/scale'
CABLE='type = power-interrupter\nport = /dev/no/adapter#1\nrs485 = on'

mistake "an open header" 1 'write \[NAME\]' "${SCALE/]/}"
mistake "half a header" 1 'write \[NAME\]' "${SCALE#[}"
mistake "an empty header" 1 'no name' "${SCALE/scale/}"
mistake "a bad name" 1 "bad name 'my scale'" "${SCALE/scale/my scale}"
mistake "a second section of one name" 1 'line 1 has that name' "${SCALE/scale/rack}"
mistake "another section's device name" 1 'line 1 gives that name' "${SCALE/scale/rack-64}"
mistake "a missing type" 1 'type = TYPE' '[scale]\nport = /dev/no/scale'
mistake "a missing port" 1 'port = PORT' '[scale]\ntype = pos2'
mistake "an unknown type" 2 'unknown type' "${SCALE/pos2/pos3}"
mistake "a relative port" 3 'whole path' "${SCALE/\/dev\/no\//}"
mistake "an unknown key" 4 "unknown key 'pasword'.*password" "$SCALE\npasword = 4711"
mistake "another type's key" 5 "unknown key 'exponent'" "[b]\n$CABLE\nexponent = 1"
mistake "a key that is only an option" 4 "unknown key 'foreground'" "$SCALE\nforeground = yes"
mistake "a line with no equals sign" 4 'KEY = VALUE' "$SCALE\npassword 4711"
mistake "an empty value" 4 'value is missing' "$SCALE\nbaud = # later"
mistake "an open quote" 4 'quote' "$SCALE\npassword = '4711"
mistake "a NUL" 4 'control character' "$SCALE\nbaud = 9600\0 0"
mistake "a // comment" 3 '// does not start a comment; use #' "$SCALE // hall"
mistake "a // comment with no blank before it" 3 'use #' "$SCALE// hall"
mistake "a // comment after quotes" 4 'use #' "$SCALE\npassword = '4711' //hall"
mistake "a repeated key" 5 'baud is at line 10 too' "$SCALE\nbaud = 9600\nBaud = 4800"
mistake "a bad speed" 4 "baud '9601'" "$SCALE\nbaud = 9601"
mistake "a bad flag" 4 "bad rs485 'maybe'" "$SCALE\nrs485 = maybe"
mistake "a bad password" 4 '4 digits' "$SCALE\npassword = 47110"
mistake "a relative password file" 4 'starts with /' "$SCALE\npassword-file = -"
mistake "a bad policy" 5 'keep or off' "[b]\n$CABLE\non-release = of"
mistake "a bad address" 5 "address '256'" "[b]\n$CABLE\naddress = 256"
mistake "an address in use" 1 'line 1 has address 64' "[b]\n$CABLE"
mistake "a second speed on one cable" 1 'line 1 has this port' "[b]\n$CABLE\naddress=1\nbaud=9600"

test_slashes_that_are_no_comment_are_kept() {
	printf '[%s]\ntype = pos2\nport = %s\n' a '//dev//no # see // b' b '"/dev/no // such"' >conf
	expect_match "$(fieldctl check --file conf --json)" '"//dev//no".*"/dev/no // such"'
}

test_a_key_above_every_section_stops_none() {
	printf 'baud = 9600\n%s' "$PLAIN" >conf
	expect_failure 'conf:1: a key outside any section.*"name":"rack"' \
		fieldctl check --file conf --json
}

test_every_bad_value_of_a_section_is_told() {
	printf '%b\n' "$SCALE\nbaud = 1\nexponent = 9" >conf
	expect_failure 'conf:4: .*baud.*conf:5: .*exponent' fieldctl check --file conf
}

test_a_password_is_not_shown_and_must_be_private() {
	printf '%b\n' "$SCALE\npassword = 4711" >conf
	expect_match "$(fieldctl check --file conf)" 'password=\*\*\*\*$'
	chmod o+r conf
	expect_error 1 "conf:4: every user can read this password; run 'chmod 600 conf'" \
		fieldctl check --file conf
}

test_what_is_no_such_file_is_refused() {
	expect_error 1 'No such file' fieldctl check --file missing
	expect_error 1 'Is a directory' fieldctl check --file .
	expect_error 1 'larger than' fieldctl check --file /dev/zero
}

test_version_1_of_the_format_opens_whole() {
	install -m 600 "$SELFTESTS/packaging/version-1.conf" conf
	fieldctl check --file conf >table
	expect_output "\
rack power-interrupter /dev/serial/by-id/usb-adapter-if00-port0 no 1-3,64 baud=19200 rs485=yes \
reply-timeout=800 poll-ms=64h on-release=off on-return=restore
hall power8 /dev/ttyS91 no - parity=even always-sync=yes
old-hall power8-ke /dev/ttyS92 no - channels=16
mast lna-psu /dev/ttyS93 no 5 host-address=9
counter pos2 /dev/ttyS94 no - password=**** exponent=-3
valves mdo601 can91 no 2-3 sync-id=0x90 sync-period-ms=200 transmission-mode=fault-set" \
		sed '1d; s/  */ /g' table
}

test_match_knows_the_named_ports_even_of_a_bad_section() {
	printf '%b\n' "$PLAIN$SCALE\nbaud = 1" >conf
	fieldctl match --file conf /dev/ttyUSB0 '/dev/no/adapter#1'
	fieldctl match --file conf /dev/no/scale
	expect_error 1 '^$' fieldctl match --file conf /dev/ttyUSB0 /dev/no/adapter
}

test_the_installed_file_is_empty_and_its_examples_are_good() {
	expect_output '[]' fieldctl check --json --file "$TOP/userspace/system/fieldio.conf"
	sed 's/^#\([^ ]\)/\1/' "$TOP/userspace/system/fieldio.conf" >conf
	fieldctl check --file conf >table
	expect_match "$(<table)" 'rack.*counter.*valves'
}

run_cases
