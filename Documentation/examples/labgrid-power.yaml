# SPDX-License-Identifier: GPL-2.0-only
# A board that is powered through the second output of "rack". A cycle has it off for 2 s.
targets:
  main:
    drivers:
      ExternalPowerDriver:
        cmd_on: fieldctl set rack.out2=on
        cmd_off: fieldctl set rack.out2=off
        delay: 2.0
