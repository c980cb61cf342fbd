// SPDX-License-Identifier: GPL-2.0-only
/*
 * Two Power_Interrupters on a UART that ACPI describes. \_SB.PCI0.S80 is PCI
 * slot 10h in QEMU; put your UART's path in its three places.
 */
DefinitionBlock ("", "SSDT", 2, "FIELD", "RELAYS", 1)
{
	External (\_SB.PCI0.S80, DeviceObj)

	Device (\_SB.PCI0.S80.CABL) {
		// Match by the "compatible" property.
		Name (_HID, "PRP0001")
		Name (_UID, 0x485)

		// Only the path counts. The speed is current-speed, below.
		Name (_CRS, ResourceTemplate () {
			UartSerialBusV2 (19200, , , 0, , , , 16, 16, "\\_SB.PCI0.S80")
		})

		Name (_DSD, Package () {
			// Properties
			ToUUID ("daffd814-6eba-4d8c-8a91-bc9bbf4aa301"), Package () {
				Package () { "compatible", "shtrih-m,power-interrupter" },
				Package () { "current-speed", 19200 },
			},
			// Children
			ToUUID ("dbb8e3e6-5886-4ba6-8795-1319f52a966b"), Package () {
				Package () { "gpio@1", "BRD1" },
				Package () { "gpio@2", "BRD2" },
			}
		})

		Name (BRD1, Package () {
			ToUUID ("daffd814-6eba-4d8c-8a91-bc9bbf4aa301"), Package () {
				Package () { "reg", 1 },
				Package () { "label", "rack" },
				Package () { "gpio-line-names",
					Package () { "fan", "pump", "lamp", "horn" } },
			}
		})

		Name (BRD2, Package () {
			ToUUID ("daffd814-6eba-4d8c-8a91-bc9bbf4aa301"), Package () {
				Package () { "reg", 2 },
				Package () { "label", "shelf" },
				Package () { "fieldio,on-release", "off" },
			}
		})
	}
}
