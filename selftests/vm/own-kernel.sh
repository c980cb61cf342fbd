# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash disable=SC2034
# An x86-64 kernel that the user has built, in OWN_LINUX. It stands for a file in kernels/.

OWN_IMAGE=$OWN_LINUX/arch/x86/boot/bzImage
[[ -f $OWN_LINUX/.config ]] || die "no .config in $OWN_LINUX; set LINUX to a kernel's build directory"
grep -qx CONFIG_X86_64=y "$OWN_LINUX/.config" || die "the kernel in $OWN_LINUX is not for x86-64"

# Prints the options that the tests need, that this version of Linux has, and that are off.
missing_options() {
	local source=$OWN_LINUX off

	[[ ! -e $OWN_LINUX/source ]] || source=$OWN_LINUX/source/
	off=$(sed -sn '/^# Optional/,$d; s/^CONFIG_\(.*\)=[ym]$/\1/p' "$TOP/selftests/config" "$VM/guest.config" |
		grep -vxFf <(sed -n 's/^CONFIG_\(.*\)=[ym]$/\1/p' "$OWN_LINUX/.config")) || return 0
	find "$source" -name 'Kconfig*' -type f -exec sed -nE 's/^(menu)?config //p' {} + | sort -u |
		grep -xF "$off" | sed 's/^/CONFIG_/' | xargs || :
}

OWN_MISSING=$(missing_options)
[[ ! $OWN_MISSING ]] ||
	die "the kernel lacks $OWN_MISSING; merge selftests/config and selftests/vm/*.config into its .config"
[[ -f $OWN_IMAGE && -f $OWN_LINUX/Module.symvers ]] ||
	die "the kernel in $OWN_LINUX has not been built, with its modules"

ENTRY=own-$(stat -c '%n %y' "$OWN_IMAGE" "$OWN_LINUX/Module.symvers" | digest)

prepare_kernel() {
	ln -s "$OWN_LINUX" build
	quietly env -u MAKEFLAGS make -s -C "$OWN_LINUX" INSTALL_MOD_PATH="$PWD" suffix-y= modules_install
	cp "$OWN_IMAGE" vmlinuz
}
