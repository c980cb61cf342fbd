# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
# Completion for fieldctl. The words come from its --help, and no device is asked.

# _fieldctl_terms HEADING [VERB]: the first word of each item under the headings that match.
_fieldctl_terms() {
	"${COMP_WORDS[0]}" "${@:2}" --help 2>/dev/null | awk -v heading="^($1):\$" '
		/^[^ ]/ { listed = $0 ~ heading }
		listed && /^  [^ ]/ { print $1 == "-y," ? $2 : $1 }'
}

# _fieldctl_words VERB PLACEHOLDER FIRST-ARGUMENT: what can stand for a word of its usage.
_fieldctl_words() {
	local type=

	case $2 in
	TYPE) _fieldctl_terms Types ;;
	NAME) "${COMP_WORDS[0]}" list 2>/dev/null | awk 'NR > 1 { print $1 }' ;;
	LINE=STATE | 'NAME|LINE') cat /sys/bus/fieldio/devices/*/line_names 2>/dev/null ;;
	SECTION) "${COMP_WORDS[0]}" check 2>/dev/null | awk 'NR > 1 { print $1 }' ;;
	PORT)
		compgen -G '/dev/tty[A-Zm]*'
		compgen -G '/dev/serial/by-[ip]*/*'
		grep -slx 280 /sys/class/net/*/type | cut -d/ -f5
		;;
	KEY | KIND | MEMORY)
		read -r type 2>/dev/null <"/sys/bus/fieldio/devices/$3/type" || :
		_fieldctl_terms "[A-Z][a-z]* (for|of) ${type:-.*}" "$1"
		;;
	--parity) echo none even odd mark space ;;
	--on-release) echo keep off ;;
	--on-return) echo adopt restore ;;
	esac
}

# _fieldctl_place VERB WORD...: the option whose value follows the words, or else the usage's
# placeholder for the next argument; then the first argument.
_fieldctl_place() {
	"${COMP_WORDS[0]}" "$1" --help 2>/dev/null | awk -v line="${*:2}" '
		NR == 2 { sub(/ \[(--|OPTION).*/, ""); gsub(/[][]|=VALUE/, ""); last = split($0, usage) }
		/^  --[^ ]+ [A-Z]/ { takes_value[$1] = 1 }
		END {
			for (i = 1; i <= split(line, words); i++) {
				if (words[i] == "=")
					pending = option
				else if (pending)
					pending = ""
				else if (words[i] ~ /^-/)
					pending = takes_value[option = words[i]] ? option : ""
				else if (!count++)
					first = words[i]
			}
			place = count + 3 > last && usage[last] ~ /\.$/ ? usage[last] : usage[count + 3]
			if (line ~ /--isp/ && place == "NAME")
				place = "PORT"
			sub(/\.+$/, "", place)
			print pending ? pending : place ? place : "-", first
		}'
}

_fieldctl() {
	local word=${COMP_WORDS[COMP_CWORD]} verb=${COMP_WORDS[1]} words place first

	if ((COMP_CWORD == 1)) || [[ $verb == help ]]; then
		words=$(_fieldctl_terms Verbs)
	else
		read -r place first < <(_fieldctl_place "$verb" "${COMP_WORDS[@]:2:COMP_CWORD-2}")
		if [[ $word == -* ]]; then
			words="--help $(_fieldctl_terms "Options( for ${first:-.*})?" "$verb")"
		else
			words=$(_fieldctl_words "$verb" "$place" "$first")
		fi
	fi
	mapfile -t COMPREPLY < <(compgen -W "$words" -- "$word" || :)
}

# Where nothing matches, bash offers files.
complete -o default -F _fieldctl fieldctl
