// SPDX-License-Identifier: GPL-2.0-only
/*
 * libmodbus-server TTY ADDRESS FIRST COILS INPUTS
 *
 * Both kinds start at address FIRST, and each input follows its coil. It prints
 * "ready", and then each transition as "3 on".
 */
#include <err.h>
#include <errno.h>
#include <modbus/modbus.h>
#include <stdio.h>
#include <stdlib.h>

#define COILS_MAX 64

int main(int argc, char **argv)
{
	uint8_t request[MODBUS_RTU_MAX_ADU_LENGTH], before[COILS_MAX] = {};
	modbus_mapping_t *map;
	modbus_t *modbus;
	int number[6];

	if (argc != 6)
		errx(2, "usage: libmodbus-server TTY ADDRESS FIRST COILS INPUTS");
	for (int i = 2; i < argc; i++)
		number[i] = (int)strtol(argv[i], NULL, 10);

	modbus = modbus_new_rtu(argv[1], 9600, 'N', 8, 1);
	map = modbus_mapping_new_start_address(number[3], number[4], number[3], number[5], 0, 0, 0,
					       0);
	if (!modbus || !map || map->nb_bits > COILS_MAX || modbus_set_slave(modbus, number[2]) ||
	    modbus_connect(modbus))
		errx(1, "%s", modbus_strerror(errno));

	setvbuf(stdout, NULL, _IOLBF, 0);
	puts("ready");
	for (;;) {
		int len = modbus_receive(modbus, request);

		if (len < 0 && errno != ETIMEDOUT && errno < MODBUS_ENOBASE)
			errx(1, "%s", modbus_strerror(errno));
		if (len > 0)
			modbus_reply(modbus, request, len, map);
		for (int i = 0; i < map->nb_bits; i++) {
			if (before[i] != map->tab_bits[i])
				printf("%d %s\n", i + 1, map->tab_bits[i] ? "on" : "off");
			before[i] = map->tab_bits[i];
			if (i < map->nb_input_bits)
				map->tab_input_bits[i] = before[i];
		}
	}
}
