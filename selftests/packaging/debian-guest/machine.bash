# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
# A guest that boots Debian with its own init, driven from the host. Its serial devices are
# simulated here, so that they see what happens while it shuts down:
#
#   adapter   USB, with a Power_Interrupter
#   uart      ttyS1, with a scale
#   stranger  USB, never configured; what it is sent goes to $PORTS/stranger

# The guest has this as /mnt.
SHARE=$PORTS/share
mkdir "$SHARE"

serve() {
	SIM_LOGS[$1]=$PORTS/$1.log
	fieldsim "${@:2}" --socket "$PORTS/$1.sock" --control "$PORTS/$1.control" \
		--log "${SIM_LOGS[$1]}" --background || fail "the simulator did not start"
	defer sim_stop "$1"
}

start_machine() {
	local dir

	dir=$("${BASH_SOURCE[0]%/*}/make-disk") || fail "no disk for the guest"
	serve adapter power-interrupter
	serve uart pos2 --load 1350 --password 4711
	mkfifo "$PORTS"/{agent,monitor}.{in,out}
	exec {TO_GUEST}<>"$PORTS/agent.in" {FROM_GUEST}<>"$PORTS/agent.out"
	background qemu-system-x86_64 -machine pc -accel tcg -smp 2 -m 2048 -nodefaults \
		-display none -kernel "$dir/kernel" -initrd "$dir/initrd" \
		-append "root=/dev/vda console=ttyS0 $("$TOP/selftests/vm/clock-options") \
			mitigations=off nokaslr norandmaps cryptomgr.notests init_on_alloc=0 \
			systemd.default_timeout_start_sec=900 systemd.mask=getty.target" \
		-drive "file=$dir/disk,format=raw,if=virtio,snapshot=on" \
		-virtfs "local,path=$SHARE,mount_tag=share,security_model=none,readonly=on" \
		-chardev "pipe,id=monitor,path=$PORTS/monitor" -mon monitor \
		-chardev "pipe,id=agent,path=$PORTS/agent" -device virtio-serial-pci \
		-device virtserialport,chardev=agent,name=agent \
		-serial "file:$PORTS/console" -serial "unix:$PORTS/uart.sock" -device qemu-xhci \
		-chardev "socket,id=adapter,path=$PORTS/adapter.sock" -device "$(usb_serial adapter)" \
		-chardev "file,id=stranger,path=$PORTS/stranger" -device "$(usb_serial stranger)"
	read_answer || fail "the guest did not boot: $(tail -n 20 "$PORTS/console")"
}

usb_serial() { echo "usb-serial,id=$1,chardev=$1,serial=$1,always-plugged=on"; }
plug() { echo "device_add $(usb_serial "$1")" >"$PORTS/monitor.in"; }
unplug() { echo "device_del $1" >"$PORTS/monitor.in"; }

read_answer() {
	local line

	while IFS= read -r -t "${ANSWER_LIMIT:-900}" -u "$FROM_GUEST" line; do
		case $line in
		'@@ ready') return 0 ;;
		'@@ '*) return "${line#@@ }" ;;
		*) echo "$line" ;;
		esac
	done
	fail "the guest does not answer"
}

# guest COMMAND-LINE: run it there, with its output and status here.
guest() {
	printf 'eval %q\n' "$*" >&"$TO_GUEST"
	read_answer
}

# reboot_guest [COMMAND]
reboot_guest() {
	guest "(sleep 1 && ${1:-reboot}) &"
	read_answer
}

change_to_sysvinit() {
	guest "dpkg --remove --force-depends systemd-sysv && dpkg --install /root/sysvinit-core_*.deb
		echo ag:2:respawn:/usr/local/sbin/agent >>/etc/inittab" >/dev/null
	reboot_guest "systemctl reboot"
	expect_output init guest cat /proc/1/comm
}
