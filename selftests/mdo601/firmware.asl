// SPDX-License-Identifier: GPL-2.0-only
// Two modules on the CAN card in PCI slot 10h, one on that in 12h, and a node that names no controller.
DefinitionBlock ("", "SSDT", 2, "FIELD", "MDO601", 1)
{
	External (\_SB.PCI0.S80, DeviceObj)
	External (\_SB.PCI0.S90, DeviceObj)

	Device (\_SB.MDO0) {
		Name (_HID, "PRP0001")
		Name (_UID, 0x600)
		Name (_DSD, Package () {
			ToUUID ("daffd814-6eba-4d8c-8a91-bc9bbf4aa301"), Package () {
				Package () { "compatible", "metrospetstekhnika,mdo601" },
				Package () { "can-controller", \_SB.PCI0.S80 },
				Package () { "metrospetstekhnika,sync-id", 0x90 },
			},
			ToUUID ("dbb8e3e6-5886-4ba6-8795-1319f52a966b"), Package () {
				Package () { "module@2", "MOD2" },
				Package () { "module@3", "MOD3" },
			}
		})
		Name (MOD2, Package () {
			ToUUID ("daffd814-6eba-4d8c-8a91-bc9bbf4aa301"), Package () {
				Package () { "reg", 2 },
				Package () { "label", "mod" },
				Package () { "gpio-line-names", Package () { "pump", "valve" } },
			}
		})
		Name (MOD3, Package () {
			ToUUID ("daffd814-6eba-4d8c-8a91-bc9bbf4aa301"), Package () {
				Package () { "reg", 3 },
				Package () { "label", "quiet" },
				Package () { "metrospetstekhnika,transmission-mode", "fault-set" },
			}
		})
	}

	Device (\_SB.MDO2) {
		Name (_HID, "PRP0001")
		Name (_UID, 0x602)
		Name (_DSD, Package () {
			ToUUID ("daffd814-6eba-4d8c-8a91-bc9bbf4aa301"), Package () {
				Package () { "compatible", "metrospetstekhnika,mdo601" },
				Package () { "can-controller", \_SB.PCI0.S90 },
				Package () { "metrospetstekhnika,sync-id", 0x91 },
				Package () { "fieldio,reconnect", 1 },
				Package () { "fieldio,on-release", "off" },
			},
			ToUUID ("dbb8e3e6-5886-4ba6-8795-1319f52a966b"), Package () {
				Package () { "module@4", "MOD4" },
			}
		})
		Name (MOD4, Package () {
			ToUUID ("daffd814-6eba-4d8c-8a91-bc9bbf4aa301"), Package () {
				Package () { "reg", 4 },
				Package () { "label", "kept" },
			}
		})
	}

	Device (\_SB.MDO1) {
		Name (_HID, "PRP0001")
		Name (_UID, 0x601)
		Name (_DSD, Package () {
			ToUUID ("daffd814-6eba-4d8c-8a91-bc9bbf4aa301"), Package () {
				Package () { "compatible", "metrospetstekhnika,mdo601" },
			}
		})
	}
}
