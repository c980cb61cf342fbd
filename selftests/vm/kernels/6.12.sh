# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash disable=SC2034
# Debian 12's newer kernel.

METAPACKAGES=(linux-image-6.12-amd64 linux-headers-6.12-amd64)
