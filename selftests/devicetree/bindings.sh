#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# runs: host
# The bindings under dt-schema, against the drivers, and the examples against the bindings.

. "${0%/*}/../lib/lib.sh"

BINDINGS=$TOP/Documentation/devicetree/bindings
EXAMPLES=$TOP/Documentation/devicetree/examples
SCHEMA=$TMP/schema.json

dt-mk-schema -j "$BINDINGS" >"$SCHEMA" || exit

# quiet COMMAND...: these tools complain and then exit with 0.
quiet() { expect_output "" eval "${*@Q} 2>&1"; }

# read_by DIRECTORY: the properties that the code there reads.
read_by() {
	local reads='fieldio_(port_)?(option|read)_[a-z0-9]+[(]|fwnode_(property|find)|PROPERTY_ENTRY'

	find "$TOP/drivers/$1" -name '*.[ch]' -exec cat {} + |
		awk -F'"' "/$reads|define.*(OPTION|PROPERTY)/"' && NF > 2 && $2 !~ / / { print $2 }' | sort -u
}

# defined_by BINDING...: the properties that these allow, less those that only describe the tree
# or that gpiolib reads.
defined_by() {
	(cd "$BINDINGS/fieldio" && awk '
		{ match($0, /^ */); depth = RLENGTH }
		NF && depth <= section { section = -1 }
		section >= 0 && depth == section + 2 && $2 != "false" { print $1 }
		$1 == "properties:" { section = depth }' section=-1 "$@") | tr -d ":'" |
		grep -vxE 'compatible|#size-cells|gpio-controller|#gpio-cells' | sort -u
}

test_the_bindings_are_valid() { quiet dt-doc-validate -u "$BINDINGS" "$BINDINGS"; }

test_the_bindings_have_just_what_the_drivers_read() {
	local source compatible binding own

	expect_equal "$(defined_by "$BINDINGS"/*/*.yaml)" "$(read_by .)"
	while IFS=: read -r source compatible; do
		binding=$(grep -lE -- "(const:|-) $compatible\$" "$BINDINGS"/*/*.yaml)
		for own in $(read_by "${source%/*}"); do
			defined_by "$binding" | grep -qxF "$own" || fail "${binding##*/} lacks $own"
		done
	done < <(cd "$TOP/drivers" && grep -r --include='*.c' '\.compatible = ' | sed 's/:.*"\(.*\)".*/:\1/')
	test "$binding"
}

test_the_examples_and_overlays_compile_and_conform() {
	local file name

	for file in "$BINDINGS"/*/*,*.yaml; do
		name=${file##*/}
		dt-extract-example "$file" | cpp -nostdinc -undef -x assembler-with-cpp >"$name.dts"
		quiet dtc -Wno-avoid_unnecessary_addr_size -o "$name.dtb" "$name.dts"
	done
	for file in "$EXAMPLES"/*.dtso; do
		quiet dtc -@ -I dts -O dtb -o "${file##*/}.dtbo" "$file"
	done
	dtc -@ -o base "$SELFTESTS/devicetree/pi.dts"
	fdtoverlay -i base -o pi.dtb ./*.dtbo
	expect_equal "$(fdtget pi.dtb /outputs can-controller)" "$(fdtget pi.dtb /spi/can@0 phandle)"
	quiet dt-validate -l fieldio/ -s "$SCHEMA" ./*.dtb
}

test_version_1_still_conforms() {
	quiet dtc -o old.dtb "$SELFTESTS/devicetree/version-1.dts"
	quiet dt-validate -l fieldio/ -s "$SCHEMA" old.dtb
}

test_mistakes_are_refused() {
	local compatible complaint body complaints=() i

	{
		echo '/dts-v1/; / {'
		while IFS='|' read -r compatible complaint body; do
			echo "mistake-${#complaints[@]} { compatible = \"$compatible\";"
			echo "${body/CELLS/#address-cells = <1>; #size-cells = <0>;} };"
			complaints+=("$complaint")
		done < <(grep -v '^#' "$SELFTESTS/devicetree/mistakes")
		echo '};'
	} >mistakes.dts
	dtc -q -o mistakes.dtb mistakes.dts
	dt-validate -l fieldio/ -s "$SCHEMA" mistakes.dtb >said 2>&1
	for i in "${!complaints[@]}"; do
		grep -qE "mistake-$i: .*${complaints[i]}" said ||
			fail "no /${complaints[i]}/ in: $(grep "mistake-$i:" said)"
	done
	((i > 0))
}

test_the_ssdt_compiles() {
	iasl -we -p table "$EXAMPLES/ssdt-relays.asl" >said || fail "$(<said)"
}

run_cases
