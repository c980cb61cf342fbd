# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
# Boots guests and judges their kernel logs.

. "${BASH_SOURCE[0]%/*}/cache.sh"
. "$VM/kernel.sh"
. "$VM/build.sh"
. "$VM/hardware.sh"

GUEST_TESTS=/usr/lib/fieldio/selftests

# prepare_guests FILE...: get and build all that these need, in the scratch directory WORK.
prepare_guests() {
	get_kernel
	[[ ! $COMPILE_ONLY ]] || die "$KERNEL is only for make compile"
	get_disk
	KSELFTEST=$(linux_tools)/tools/testing/selftests
	mkdir -p "$CACHE/runs"
	WORK=$(mktemp -d "$CACHE/runs/XXXXXX")
	trap 'stop_tree $$; rm -rf "$WORK"' EXIT
	# shellcheck disable=SC2046
	build_payload "$WORK" $(values modules "$@" | xargs -rn1 | sort -u)
}

# stop_tree PID: end all that this process started.
stop_tree() {
	local children=() child

	read -ra children 2>/dev/null <"/proc/$1/task/$1/children" || :
	for child in "${children[@]}"; do
		kill -STOP "$child" 2>/dev/null || continue
		stop_tree "$child"
		kill -KILL "$child" 2>/dev/null || :
	done
}

# guest_path FILE: where the guest has it. One from outside selftests/ is added to the job.
guest_path() {
	local path=${1%.c}

	if [[ $1 == "$TOP"/selftests/* ]]; then
		echo "$GUEST_TESTS/${path#"$TOP"/selftests/}"
	else
		cp "$1" job
		echo "/job/${1##*/}"
	fi
}

# Become QEMU, for the "hardware" and the "job" in the current directory. The job's output is
# ours, and the kernel's log goes to "console".
boot() {
	local image=$KERNEL_DIR/vmlinuz
	local CPUS=1 MEMORY=$GUEST_MEMORY MACHINE
	local APPEND="loglevel=5 panic=-1 oops=panic panic_on_warn=1 $GUEST_APPEND"
	local QEMU=(-no-reboot -serial file:console -initrd initramfs
		-drive "file=$DISK_DIR/disk,format=raw,if=none,id=disk,snapshot=on"
		-device "virtio-blk-pci,drive=disk,addr=5" -device "virtio-serial-pci,addr=6")

	APPEND+=" sysctl.kernel.hung_task_panic=1 8250.nr_uarts=24 no_console_suspend"
	# For speed. At fixed addresses QEMU need not translate libc anew for every program.
	APPEND+=" norandmaps nokaslr mitigations=off init_on_alloc=0 cryptomgr.notests"
	if [[ -e job/terminal ]]; then
		QEMU+=(-chardev "stdio,id=host,signal=off" -device "virtconsole,chardev=host,name=host")
	else
		QEMU+=(-chardev "file,id=host,path=/dev/stdout,append=on"
			-device "virtserialport,chardev=host,name=host")
	fi
	null_modem monitor
	QEMU+=(-mon "monitor,mode=control")
	add_hardware
	MACHINE=(-nodefaults -display none -accel tcg -smp "$CPUS" -m "$MEMORY")
	if [[ $DEBIAN_ARCH == arm64 ]]; then
		MACHINE=(qemu-system-aarch64 -machine virt -cpu cortex-a57 "${MACHINE[@]}")
		APPEND+=" console=ttyAMA0"
		add_device_tree
	else
		MACHINE=(qemu-system-x86_64 -machine pc "${MACHINE[@]}")
		APPEND+=" console=ttyS0 $("$VM/clock-options")"
		add_acpi_tables
		[[ ! -e $KERNEL_DIR/vmlinux ]] || image=$KERNEL_DIR/vmlinux
	fi
	declare -p SLOWNESS KERNEL USB_HOST_MODULE CASE SEED TERM 2>/dev/null |
		sed 's/^declare -./export/' >job/environment || :
	archive . job | cat "$WORK/initramfs" - >initramfs
	TMPDIR=$PWD exec "${MACHINE[@]}" "${QEMU[@]}" -kernel "$image" -append "$APPEND"
}

# Print the kernel's log from its first report on, and fail if there is none.
kernel_report() {
	local signs='BUG[: ]|WARNING:|Oops|Kernel panic|Call [Tt]race:|UBSAN:|cut here|detected stall'

	grep -aE -m 1 -B 5 -A 150 "$signs" console
}
