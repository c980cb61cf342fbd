# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash disable=SC2034
# Debian 12's 32-bit ARM headers.

COMPILE_ONLY=yes
DEBIAN_ARCH=armhf
METAPACKAGES=(linux-headers-armmp)
HOST_PACKAGES=(gcc-arm-linux-gnueabihf libc6-dev-armhf-cross)
MAKE_ARGS=(ARCH=arm CROSS_COMPILE=arm-linux-gnueabihf-)
