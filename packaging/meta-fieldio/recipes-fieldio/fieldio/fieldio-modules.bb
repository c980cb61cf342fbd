# SPDX-License-Identifier: GPL-2.0-only

SUMMARY = "Kernel drivers for serial and CAN relay boards, power supplies and scales"
DESCRIPTION = "Makes each relay or power channel a GPIO line, and each scale an IIO device."

require fieldio-source.inc

inherit module

MAKE_TARGETS = "modules"

# "=m" makes it an error if the kernel lacks what the driver needs.
PACKAGECONFIG ??= "lna-psu mdo601 modbus-rtu pos2 power-interrupter power8 power8-ke"
PACKAGECONFIG[lna-psu] = "CONFIG_FIELDIO_LNA_PSU=m,CONFIG_FIELDIO_LNA_PSU=n"
PACKAGECONFIG[mdo601] = "CONFIG_FIELDIO_MDO601=m,CONFIG_FIELDIO_MDO601=n"
PACKAGECONFIG[modbus-rtu] = "CONFIG_FIELDIO_MODBUS_RTU=m,CONFIG_FIELDIO_MODBUS_RTU=n"
PACKAGECONFIG[pos2] = "CONFIG_FIELDIO_POS2=m,CONFIG_FIELDIO_POS2=n"
PACKAGECONFIG[power-interrupter] = "CONFIG_FIELDIO_POWER_INTERRUPTER=m,CONFIG_FIELDIO_POWER_INTERRUPTER=n"
PACKAGECONFIG[power8] = "CONFIG_FIELDIO_POWER8=m,CONFIG_FIELDIO_POWER8=n"
PACKAGECONFIG[power8-ke] = "CONFIG_FIELDIO_POWER8_KE=m,CONFIG_FIELDIO_POWER8_KE=n"

EXTRA_OEMAKE += "${PACKAGECONFIG_CONFARGS}"

# The checkout may hold objects that were built for the host.
do_configure() {
	oe_runmake clean
}

# The class makes a package of each module, but bitbake takes those names for the kernel's, and
# they bring only the modules that they link to. These also bring the ones loaded on demand.
python () {
    for driver in d.getVar("PACKAGECONFIG").split():
        package = "fieldio-driver-" + driver
        link = "can-raw" if driver == "mdo601" else "fieldio-ldisc"

        d.appendVar("PACKAGES", " " + package)
        d.appendVar("RDEPENDS:" + d.getVar("PN"), " " + package)
        d.setVar("SUMMARY:" + package, "The fieldio driver for the type " + driver)
        d.setVar("ALLOW_EMPTY:" + package, "1")
        d.setVar("RDEPENDS:" + package, "kernel-module-fieldio-" + driver)
        d.setVar("RRECOMMENDS:" + package, "kernel-module-nls-cp1251 kernel-module-" + link)
}
