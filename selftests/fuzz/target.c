// SPDX-License-Identifier: GPL-2.0-only
/* libFuzzer's entry. With ROUND_TRIPS=N in the environment, N seeded round trips come first. */
#include <stdio.h>

#include "input.h"

#define RANDOM_INPUT_SIZE 1024

int LLVMFuzzerInitialize(int *argc, char ***argv)
{
	long count = strtol(getenv("ROUND_TRIPS") ?: "0", NULL, 10), done;
	uint8_t bytes[RANDOM_INPUT_SIZE];

	srandom(strtol(getenv("SEED") ?: "1", NULL, 10));
	for (done = 0; done < count; done++) {
		for (size_t i = 0; i < sizeof(bytes); i++)
			bytes[i] = random();
		round_trip(&(struct input){ bytes, sizeof(bytes) });
	}
	fprintf(stderr, "%ld round trips\n", done);
	return 0;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t len)
{
	struct input in = { data, len };

	(take(&in) % 8 ? attack : round_trip)(&in);
	return 0;
}
