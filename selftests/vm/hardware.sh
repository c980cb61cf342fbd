# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
# Turns the header comments of a test into QEMU's arguments and the guest's firmware tables.

# header KEYS FILE...: the "KEY: value" lines of each file's opening comments.
header() {
	awk -v keys="^($1): " '
		FNR == 1 { open = 1 }
		!/^(#($|[ !])|\/\/|\/\*| \*|$)/ { open = 0 }
		open && sub(/^(#|\/\/| \*) /, "") && $0 ~ keys' "${@:2}" /dev/null
}

values() { header "$@" | cut -d' ' -f2-; }

# hardware_of FILE...: all that shapes the guest. Files for which this is equal can share one.
hardware_of() {
	local file key value

	for file; do
		while read -r key value; do
			[[ $key != @(asl|dts): ]] || value=$(realpath "$(dirname "$file")/$value")
			echo "${key%:} $value"
		done < <(header 'serdev|uart|usb|cpus|memory|asl|dts|append|qemu' "$file")
	done
}

# null_modem NAME: two character devices, NAME and NAME.far, joined by a socket. The second is a
# virtio port, so what QEMU's device sends comes back into the guest.
null_modem() {
	QEMU+=(-chardev "socket,id=$1,path=$1.sock,server=on,wait=off"
		-chardev "socket,id=$1.far,path=$1.sock"
		-device "virtserialport,chardev=$1.far,name=$1.far")
}

# add_hardware: extend QEMU, APPEND, CPUS and MEMORY from the file "hardware", and tell the guest
# in "job/ports". UARTs are PCI cards, of which there can be many, on any architecture.
# shellcheck disable=SC2034
add_hardware() {
	local key name rest slot=8 usb=0 words

	: >job/ports
	: >nodes
	while read -r key name rest; do
		case $key in
		serdev | uart)
			if [[ $name != */* ]]; then
				null_modem "$name"
				QEMU+=(-device "pci-serial,chardev=$name,addr=$(printf %x $slot)")
				printf '%s %s %02x\n' "$key" "$name" $((slot++)) >>job/ports
			fi
			[[ $key == uart ]] || echo "$((slot - 1)) $name $rest" >>nodes
			;;
		usb)
			((usb++)) || QEMU+=(-device "$USB_HOST,addr=7")
			null_modem "$name"
			echo "usb $name $usb" >>job/ports
			;;
		cpus) CPUS=$name ;;
		memory) MEMORY=$((name > MEMORY ? name : MEMORY)) ;;
		append) APPEND+=" $name $rest" ;;
		qemu)
			read -ra words <<<"$name $rest"
			QEMU+=("${words[@]}")
			;;
		esac
	done <hardware
}

add_acpi_tables() {
	local source count=0

	awk -v format=asl -f "$VM/firmware.awk" nodes >serdev.asl
	for source in serdev.asl $(sed -n 's/^asl //p' hardware); do
		quietly iasl -p "table$((++count))" "$source"
		QEMU+=(-acpitable "file=table$count.aml")
	done
}

# QEMU's own tree, with the serdev nodes and the tests' fragments added.
add_device_tree() {
	quietly "${MACHINE[@]}" -machine dumpdtb=qemu.dtb
	{
		dtc -q -I dtb -O dts qemu.dtb
		awk -v format=dts -f "$VM/firmware.awk" nodes
		sed -n 's/^dts //p' hardware | xargs -r cat
	} >guest.dts
	dtc -q -o guest.dtb guest.dts
	QEMU+=(-dtb guest.dtb)
}
