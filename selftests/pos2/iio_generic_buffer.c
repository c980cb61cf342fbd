// SPDX-License-Identifier: GPL-2.0-only
// cflags: $KSELFTEST/../../iio/iio_generic_buffer.c $KSELFTEST/../../iio/iio_utils.c

/* The kernel's own example client, from the Linux source that has the kselftest helpers. */
int main(int argc, char **argv);
