# SPDX-License-Identifier: GPL-2.0-only

SUMMARY = "A console image with fieldio, its simulators and the standard clients"
LICENSE = "MIT"

inherit core-image features_check

REQUIRED_DISTRO_FEATURES = "fieldio"

IMAGE_LINGUAS = ""
IMAGE_INSTALL = " \
    packagegroup-core-boot \
    packagegroup-fieldio \
    packagegroup-fieldio-clients \
    fieldio-sim \
    ${CORE_IMAGE_EXTRA_INSTALL} \
"
