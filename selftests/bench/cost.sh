# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
# What devices cost the kernel, and whether an idle port sleeps.

IDLE_S=10

# The objects in use, which is finer than the pages that hold them.
slab_bytes() {
	local cache

	for cache in /sys/kernel/slab/kmalloc-*/shrink; do put "$cache" 1; done
	put /proc/sys/vm/drop_caches 2
	pause 1
	awk 'NR > 2 && $1 !~ /dentry|inode|buffer_head/ { sum += $2 * $4 } END { print sum }' /proc/slabinfo
}

# per_device TYPE COUNT: beyond a first one, which brings the port and the modules.
per_device() {
	local last=$(($2 + 1)) before timing

	[[ $1 != mdo601 ]] || vcan_add cable
	sim_start cable "$1" --address "2-$last" --log-skip 79,80
	attach "$1" cable --name box --address 2 >/dev/null
	before=$(slab_bytes)
	fieldctl attach "$1" "$([[ $1 == mdo601 ]] || echo "$PORTS/")cable" --name more \
		--address "3-$last" >/dev/null
	printf '%-18s %2d devices: %5d bytes each with gpiolib'\''s,' "$1" "$2" \
		$((($(slab_bytes) - before) / ($2 - 1)))
	gpio_chip box
	timing=$(time-loop 200 gpio "/dev/$CHIP" 1)
	echo " a switch without wire time ${timing%% *} us"
}

# idle TYPE [ATTACH-OPTION]...: counts our work items, which is all that can wake.
idle() {
	[[ $1 != mdo601 ]] || vcan_add cable
	sim_start cable "$1" --log-skip 80
	attach "$1" cable --name box --poll-ms 0 "${@:2}" >/dev/null
	pause 2
	put "$TRACING/trace" ''
	put "$TRACING/events/workqueue/workqueue_execute_start/enable" 1
	pause $IDLE_S
	put "$TRACING/events/workqueue/workqueue_execute_start/enable" 0
	printf '%-18s idle: %d wake-ups in %d s\n' "$1" "$(grep -c '\[fieldio' "$TRACING/trace" || :)" $IDLE_S
}

echo
for count in 3 32 62; do measure per_device power-interrupter $count; done
for count in 3 32 62; do measure per_device mdo601 $count; done
echo
for type in power-interrupter power8 power8-ke pos2; do measure idle $type; done
measure idle lna-psu --address 1
measure idle mdo601 --address 2
