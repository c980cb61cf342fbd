# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash disable=SC2034
# Debian 12's 6.12 for arm64, which boots from a device tree.

DEBIAN_ARCH=arm64
METAPACKAGES=(linux-image-6.12-arm64 linux-headers-6.12-arm64)
HOST_PACKAGES=(device-tree-compiler gcc-aarch64-linux-gnu libc6-dev-arm64-cross qemu-system-arm)
MAKE_ARGS=(ARCH=arm64 CROSS_COMPILE=aarch64-linux-gnu-)
