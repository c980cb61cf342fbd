# SPDX-License-Identifier: GPL-2.0-only

SUMMARY = "The fieldio drivers and fieldctl"

# Some of the members are renamed after their libraries, which rules out allarch.
PACKAGE_ARCH = "${MACHINE_ARCH}"

inherit packagegroup

PACKAGES = "${PN} ${PN}-clients"

RDEPENDS:${PN} = "fieldio fieldio-modules"
RRECOMMENDS:${PN} = " \
    kernel-module-cdc-acm \
    kernel-module-ch341 \
    kernel-module-cp210x \
    kernel-module-ftdi-sio \
    kernel-module-pl2303 \
"

SUMMARY:${PN}-clients = "The standard tools for GPIO lines, IIO devices, sensors and CAN"
RDEPENDS:${PN}-clients = "can-utils iproute2 libgpiod-tools libiio-tests lmsensors-sensors"
