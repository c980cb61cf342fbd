# SPDX-License-Identifier: GPL-2.0-only
# The tests bring the simulators along, and users' scripts build them from here.

include ../../userspace/fieldsim/Makefile

# selftests/Makefile looks for this line.
install:
