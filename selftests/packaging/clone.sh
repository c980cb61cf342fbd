#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# runs: host
# kernels: none
# timeout: 3600
# git clone, make, make install and make uninstall. It takes the last commit. The build is done
# here, for speed, and the installed files are copied into the guest, which never sees the clone.

. "${0%/*}/../lib/lib.sh"
. "${0%/*}/debian-guest/steps.bash"
. "${0%/*}/../clients/labgrid.bash"

ROOT=$SHARE/root

make_clone() { make -s -j"$(nproc)" -C "$PORTS/clone" KDIR="$KDIR" DESTDIR="$ROOT" "$@"; }

install_clone() {
	git clone --quiet "$TOP" "$PORTS/clone"
	make_clone
	make_clone install
	cp "$(command -v fieldsim)" "$SHARE"
	guest "tar -c -C /mnt/root --exclude='modules.*' . | tar -x -C / --keep-directory-symlink \
			--no-overwrite-dir --no-same-owner
		depmod && cp /mnt/fieldsim /usr/local/bin
		groupadd --force --system fieldio
		udevadm control --reload
		systemctl enable --now fieldio"
}

# The unit of Documentation/configuration.rst.
a_service_follows_its_device() {
	guest "cat >/etc/systemd/system/follower.service <<-EOF
			[Unit]
			BindsTo=dev-fieldio-rack.device
			After=dev-fieldio-rack.device
			[Service]
			ExecStart=/bin/sleep infinity
			[Install]
			WantedBy=dev-fieldio-rack.device
		EOF
		systemctl enable --quiet --now follower"
	unplug adapter
	wait_for not guest systemctl is-active --quiet follower
	plug adapter
	wait_for guest systemctl is-active --quiet follower
	guest systemctl disable --quiet --now follower
	wait_up rack
}

disable_service() {
	sim_clear_log adapter
	guest "systemctl disable --now fieldio && update-rc.d -f fieldio remove"
	expect_output '[]' guest fieldctl list --json
	expect_output '' guest "find /etc -type l -name '*fieldio*'"
	expect_transitions adapter
}

uninstall_clone() {
	echo '# mine' >>"$ROOT/etc/fieldio.conf"
	make_clone install
	make_clone uninstall >/dev/null
	expect_output "$ROOT/etc/fieldio.conf" find "$ROOT" ! -type d ! -name 'modules.*'
	expect_output '# mine' tail -n 1 "$ROOT/etc/fieldio.conf"
}

start_machine
add_case "a clone installs" install_clone
add_case "a reload brings the good sections up" configure
add_steps systemd
add_case "a service follows its device" a_service_follows_its_device
add_case "labgrid switches a line and no other" labgrid_switches_a_line_and_no_other
add_case "labgrid power-cycles a board" labgrid_power_cycles_a_board
add_case "disabling the service leaves no link and switches nothing" disable_service
add_case "uninstall leaves only the configuration" uninstall_clone
add_case "the kernel reported no fault" kernel_is_quiet
run_cases
