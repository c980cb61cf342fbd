# SPDX-License-Identifier: GPL-2.0-only
# Writes serdev nodes as an SSDT (format=asl) or as device-tree source (format=dts).
# Input, a node a line: PCI_SLOT PORT[/CHILD] [PROPERTY[=VALUE[|VALUE]...]]...

function is_number(value)
{
	return value ~ /^(-?[0-9]+|0x[0-9a-fA-F]+)$/
}

function literal(value)
{
	if (!is_number(value))
		return value ~ /^"/ ? value : "\"" value "\""
	if (value ~ /^-/)
		value = sprintf("%.0f", 4294967296 + value)
	return format == "dts" ? "<" value ">" : value
}

function property(word,    at, name, count, parts, list, i)
{
	at = index(word, "=")
	if (!at)
		return format == "dts" ? word ";\n" : "Package () { \"" word "\", 1 },\n"
	name = substr(word, 1, at - 1)
	count = split(substr(word, at + 1), parts, "|")
	list = literal(parts[1])
	for (i = 2; i <= count; i++)
		list = list ", " literal(parts[i])
	if (format == "dts")
		return name " = " list ";\n"
	return "Package () { \"" name "\", " (count > 1 ? "Package () { " list " }" : list) " },\n"
}

function asl_properties(node)
{
	return "ToUUID (\"daffd814-6eba-4d8c-8a91-bc9bbf4aa301\"), Package () {\n" body[node] "}"
}

function asl_port(port,    uart, links, node)
{
	uart = sprintf("_SB.PCI0.S%02X", slot[port] * 8)
	printf "External (\\%s, DeviceObj)\nDevice (\\%s.FIO) {\n", uart, uart
	printf "Name (_HID, \"PRP0001\")\nName (_UID, %d)\n", port
	printf "Name (_CRS, ResourceTemplate () { UartSerialBusV2 (9600, , , 0, , , , 16, 16, "
	printf "\"\\\\%s\") })\n", uart
	for (node = port + 1; child[node]; node++) {
		printf "Name (C%03d, Package () { %s })\n", node, asl_properties(node)
		links = links sprintf("Package () { \"%s\", \"C%03d\" },\n", name[node], node)
	}
	if (links)
		links = ",\nToUUID (\"dbb8e3e6-5886-4ba6-8795-1319f52a966b\"), Package () {\n" links "}"
	printf "Name (_DSD, Package () { %s%s })\n}\n", asl_properties(port), links
}

function dts_port(port,    node)
{
	printf "&{/pcie@10000000} { serial@%x,0 {\nreg = <%d 0 0 0 0>;\n", slot[port], slot[port] * 2048
	printf "%s: %s {\n%s", label[port], name[port], body[port]
	if (child[port + 1])
		print "#address-cells = <1>;\n#size-cells = <0>;"
	for (node = port + 1; child[node]; node++)
		printf "%s: %s {\n%s};\n", label[node], name[node], body[node]
	print "}; }; };"
}

{
	slot[NR] = $1
	name[NR] = label[NR] = $2
	child[NR] = sub(/.*\//, "", name[NR])
	gsub(/[^A-Za-z0-9]/, "_", label[NR])
	for (i = 3; i <= NF; i++)
		body[NR] = body[NR] property($i)
}

END {
	if (format == "asl")
		print "DefinitionBlock (\"\", \"SSDT\", 2, \"FIELD\", \"SERDEV\", 1) {"
	for (port = 1; port <= NR; port++) {
		if (child[port])
			continue
		if (format == "asl")
			asl_port(port)
		else
			dts_port(port)
	}
	if (format == "asl")
		print "}"
}
