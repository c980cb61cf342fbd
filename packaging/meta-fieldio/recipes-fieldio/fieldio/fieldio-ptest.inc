# SPDX-License-Identifier: GPL-2.0-only

inherit ptest

# The tests use the kselftest helpers of Linux 6.12, some of which 6.6 lacks, and its IIO client.
KSELFTEST_LINUX = "linux-6.12"
KSELFTEST_URI = "${KERNELORG_MIRROR}/linux/kernel/v6.x/${KSELFTEST_LINUX}.tar.xz;name=linux;unpack=0"
SRC_URI += "${@bb.utils.contains('PTEST_ENABLED', '1', '${KSELFTEST_URI};subdir=${BP}', '', d)}"
SRC_URI[linux.sha256sum] = "b1a2562be56e42afb3f8489d4c2a7ac472ac23098f1ef1c1e40da601f54625eb"

DEPENDS += "${@bb.utils.contains('PTEST_ENABLED', '1', 'xz-native', '', d)}"

SELFTESTS_MAKE = "-C selftests KSELFTEST=${S}/${KSELFTEST_LINUX}/tools/testing/selftests"

do_compile_ptest() {
	tar -xf ${KSELFTEST_LINUX}.tar.xz --wildcards '*/tools/testing/selftests/kselftest*' '*/tools/iio/*'
	oe_runmake ${SELFTESTS_MAKE}
}

do_install_ptest() {
	oe_runmake ${SELFTESTS_MAKE} DESTDIR=${D} PREFIX=${PTEST_PATH} BINDIR=${PTEST_PATH}/bin \
		TESTDIR=${PTEST_PATH}/selftests install
	# These are for Debian, and one asks for an interpreter that no package provides.
	rm -r ${D}${PTEST_PATH}/selftests/packaging
	ln -s selftests/yocto/run-ptest ${D}${PTEST_PATH}/run-ptest
}

RDEPENDS:${PN}-ptest += " \
    bash \
    can-utils \
    coreutils \
    fieldio-modules \
    grep \
    iproute2 \
    jq \
    libgpiod-tools \
    libiio-iiod \
    libiio-tests \
    lmsensors-sensors \
"
RRECOMMENDS:${PN}-ptest += "kernel-module-vcan"
