#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# runs: host
# The lint's check of includes, and what it cannot see: calls within a layer.

. "${0%/*}/../lib/lib.sh"

# refuses FILE INCLUDE REASON
refuses() {
	cp -RL "$TOP"/{drivers,include,userspace} .
	"$TOP/selftests/lint/check-layers" "$1"
	echo "#include $2" >>"$1"
	expect_error 1 "^$1:[0-9]+: includes .*$3" "$TOP/selftests/lint/check-layers" "$1"
}

CTL=userspace/fieldctl SIM=userspace/fieldsim
add_case "fieldctl, upward" refuses $CTL/cli/args.c '"kernel/type.h"' higher
add_case "fieldctl, upward by a relative path" refuses $CTL/kernel/tty.c '"../conf/conf.h"' higher
add_case "fieldctl, sideways" refuses $CTL/types/pos2/type.c '"types/power8/power8.h"' device
add_case "fieldsim, upward" refuses $SIM/cable/link.c '"devices/pos2/pos2.h"' higher
add_case "fieldsim, into fieldctl" refuses $SIM/base/util.c '"cli/number.h"' program
add_case "fieldsim, into a driver" refuses $SIM/devices/pos2/state.c '<iio/pos2/refusals.h>' program
add_case "the core, upward" refuses drivers/core/poll.c '<linux/fieldio/bank.h>' higher
add_case "a driver, sideways" refuses drivers/gpio/lna-psu/codec.c '"../power8/codec.h"' device

test_no_files_of_fieldsim_call_each_other_in_a_circle() {
	local objects

	mapfile -t objects < <(find "$TOP/$SIM" -name '*.c' -printf '%P\n' | sed 's/c$/o/')
	cd "$BUILD/selftests/sim/sim-objects" || return
	nm -Ag "${objects[@]}" | awk -F '[: ]+' '
		$(NF - 1) == "U" { users[$NF] = users[$NF] " " $1; next }
		{ owner[$NF] = $1 }
		END {
			for (name in owner)
				for (i = split(users[name], user, " "); i; i--)
					print user[i], owner[name]
		}' >"$TMP/calls"
	test -s "$TMP/calls"
	tsort "$TMP/calls" >/dev/null
}

run_cases
