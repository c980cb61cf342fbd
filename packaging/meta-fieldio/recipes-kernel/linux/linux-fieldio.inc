# SPDX-License-Identifier: GPL-2.0-only

FILESEXTRAPATHS:prepend = "${FIELDIO_SOURCE}/packaging/meta-fieldio/recipes-kernel/linux/fieldio:"

SRC_URI += "file://fieldio.cfg"
SRC_URI += "${@bb.utils.contains('DISTRO_FEATURES', 'ptest', 'file://fieldio-ptest.cfg', '', d)}"
