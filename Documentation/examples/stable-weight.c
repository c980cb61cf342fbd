// SPDX-License-Identifier: GPL-2.0-only
/*
 * Streams a scale's samples until the load is stable, and prints its weight.
 *
 *   cc -o stable-weight stable-weight.c -liio
 *   ./stable-weight counter
 *
 * With IIOD_REMOTE=HOST it uses a scale behind that machine's iiod.
 */
#include <err.h>
#include <errno.h>
#include <iio.h>
#include <stdint.h>
#include <stdio.h>

#define STATUS_ENABLED (1 << 2)
#define STATUS_STABLE (1 << 4)
/* Zero error, overload, measurement error, underload, ADC error and calibration. */
#define STATUS_FAULTS (0x3f << 5)

static struct iio_channel *enable(struct iio_device *scale, const char *name)
{
	struct iio_channel *channel = iio_device_find_channel(scale, name, false);

	if (!channel)
		errx(1, "the device has no channel %s", name);
	iio_channel_enable(channel);
	return channel;
}

int main(int argc, char **argv)
{
	struct iio_channel *weight_channel, *status_channel;
	struct iio_context *context;
	struct iio_device *scale;
	struct iio_buffer *buffer;
	uint32_t status = 0;
	int32_t counts = 0;
	double kg_per_count;

	if (argc != 2)
		errx(2, "usage: stable-weight NAME");
	context = iio_create_default_context();
	if (!context)
		err(1, "no IIO devices");
	scale = iio_context_find_device(context, argv[1]);
	if (!scale)
		errx(1, "no scale %s", argv[1]);

	/* In a sample, a weight and its status are of one instant. */
	weight_channel = enable(scale, "weight");
	status_channel = enable(scale, "status");
	buffer = iio_device_create_buffer(scale, 1, false);
	if (!buffer)
		err(1, "cannot stream from %s", argv[1]);

	/* A silent scale sends no samples, so that ends in a timeout. */
	iio_context_set_timeout(context, 5000);
	while (!(status & STATUS_STABLE)) {
		ssize_t ret = iio_buffer_refill(buffer);

		errno = -ret;
		if (ret < 0)
			err(1, "no sample from %s", argv[1]);
		iio_channel_read(weight_channel, buffer, &counts, sizeof(counts));
		iio_channel_read(status_channel, buffer, &status, sizeof(status));
		if (status & STATUS_FAULTS || !(status & STATUS_ENABLED))
			errx(1, "%s cannot weigh: status %#x", argv[1], status);
	}
	iio_buffer_destroy(buffer);

	errno = -iio_channel_attr_read_double(weight_channel, "scale", &kg_per_count);
	if (errno)
		err(1, "cannot read the unit of %s", argv[1]);
	printf("%.10g kg\n", counts * kg_per_count);
	iio_context_destroy(context);
	return 0;
}
