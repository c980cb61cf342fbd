# SPDX-License-Identifier: GPL-2.0-only
# fieldctl and the system files. Every C file is linked in: verbs and types register themselves.

O ?= build
PREFIX ?= /usr/local
BINDIR ?= $(PREFIX)/bin
MANDIR ?= $(PREFIX)/share/man
CFLAGS ?= -O2 -g
HOSTCC ?= gcc

include ../packaging/paths.mk
$(call refuse_unsafe,$(install_variables))
$(call refuse_unsafe_or_empty,O)

# The program cannot have the place of its sources.
ifeq ($(abspath $(O)),$(CURDIR))
override O := build
endif

flags := -std=gnu11 -D_GNU_SOURCE -iquote fieldctl -I../include/uapi -I../drivers -Wall -Wextra \
	-Wno-unused-parameter -Wshadow -Wmissing-prototypes
sources := $(sort $(wildcard $(addprefix fieldctl/,*.c */*.c */*/*.c)))
objects := $(sources:%.c=$(O)/fieldctl-objects/%.o)

all: $(O)/fieldctl $(O)/fieldctl.8

$(O)/fieldctl: $(objects)
	$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^

$(O)/fieldctl-objects/%.o: %.c
	@mkdir -p $(@D)
	$(CC) $(flags) $(CPPFLAGS) $(CFLAGS) -MMD -MP -c -o $@ $<

# fieldctl writes its own page. A cross build needs a copy that runs here.
$(O)/fieldctl.8: $(O)/fieldctl
	$< --manual >$@ 2>/dev/null || { \
		$(HOSTCC) $(flags) -o $(O)/fieldctl-objects/host $(sources) && \
		$(O)/fieldctl-objects/host --manual >$@; }

install: all
	install -D -m 644 $(O)/fieldctl.8 $(DESTDIR)$(MANDIR)/man8/fieldctl.8
	install -D -m 755 $(O)/fieldctl $(DESTDIR)$(BINDIR)/fieldctl

uninstall:
	rm -fv $(DESTDIR)$(MANDIR)/man8/fieldctl.8 $(DESTDIR)$(BINDIR)/fieldctl

clean:
	rm -f $(O)/fieldctl $(O)/fieldctl.8
	rm -rf $(O)/fieldctl-objects

include system/install.mk

.PHONY: all install uninstall clean
.DELETE_ON_ERROR:

-include $(objects:.o=.d)
