# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash disable=SC2034
# Debian 12's stock kernel.

METAPACKAGES=(linux-image-amd64 linux-headers-amd64)
