# SPDX-License-Identifier: GPL-2.0-only
# Every C file is linked in: device types register themselves.

O ?= build
PREFIX ?= /usr/local
CFLAGS ?= -O2 -g

include ../../packaging/paths.mk
$(call refuse_unsafe,$(install_variables))
$(call refuse_unsafe_or_empty,O)

# selftests/sim/Makefile includes this one.
src := ../../userspace/fieldsim
sources := $(sort $(wildcard $(addprefix $(src)/,*.c */*.c */*/*.c)))
objects := $(sources:$(src)/%.c=$(O)/sim-objects/%.o)

$(O)/fieldsim: $(objects)
	$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^

$(O)/sim-objects/%.o: $(src)/%.c $(wildcard $(src)/*/*.h $(src)/*/*/*.h)
	@mkdir -p $(@D)
	$(CC) -std=gnu11 -D_GNU_SOURCE -iquote $(src) -Wall -Wextra $(CPPFLAGS) $(CFLAGS) -c -o $@ $<

install: $(O)/fieldsim
	install -D -m 755 $< $(DESTDIR)$(PREFIX)/bin/fieldsim

clean:
	rm -f $(O)/fieldsim
	rm -rf $(O)/sim-objects

.PHONY: install clean
