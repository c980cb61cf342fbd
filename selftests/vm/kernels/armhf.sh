# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash disable=SC2034
# Debian 12's 6.12 for 32-bit ARM.

COMPILE_ONLY=yes
DEBIAN_ARCH=armhf
METAPACKAGES=(linux-headers-6.12-armmp)
HOST_PACKAGES=(bc bison flex gcc-arm-linux-gnueabihf libc6-dev-armhf-cross)
MAKE_ARGS=(ARCH=arm CROSS_COMPILE=arm-linux-gnueabihf-)

# The modpost of Debian's x86-64 packages misreads 32-bit device tables. So the headers give only
# the configuration and the symbols, and the rest is prepared from source.
prepare_kernel() {
	local packages

	packages=$(with_apt "$SUITE" "$DEBIAN_ARCH" kernel_packages)
	with_apt "$SUITE" "$DEBIAN_ARCH" unpack "$(grep '^linux-headers-.*[0-9]-armmp$' <<<"$packages" |
		grep -vxF "${METAPACKAGES[0]}")"
	mkdir build
	cd build || return
	unpack_linux
	cp ../usr/src/*/{.config,Module.symvers} .
	scripts/config -d MODULE_SIG -d SECURITY_LOCKDOWN_LSM -d DEBUG_INFO_BTF
	quietly make -s -j"$(nproc)" "${MAKE_ARGS[@]}" olddefconfig modules_prepare
	cd ..
}
