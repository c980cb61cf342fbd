# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
# uart: scale

title "A simulated POS2 scale on a serial port"
sim_start scale pos2
show "fieldctl attach pos2 $(realpath "$PORTS/scale") --name counter"
show 'sim scale set load 1350'
show 'iio_attr -c counter weight input'
expect_output 1.350000 iio_attr -c counter weight input
show 'fieldctl tare counter 120g'
show 'fieldctl weigh counter --stable'
expect_output 1.230000 iio_attr -c counter weight input
hint 'sim scale set load 2500; iio_attr -c counter weight input'
hint 'iio_readdev -b 1 -s 20 counter weight | od -v -td4'
hint 'fieldctl config counter'
