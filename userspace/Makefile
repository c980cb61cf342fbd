# SPDX-License-Identifier: GPL-2.0-only
# Every C file here is linked in. Verbs and types register themselves.

O ?= build
PREFIX ?= /usr/local
BINDIR ?= $(PREFIX)/bin
MANDIR ?= $(PREFIX)/share/man
CFLAGS ?= -O2 -g
HOSTCC ?= cc

flags := -std=gnu11 -D_GNU_SOURCE -I. -I../include/uapi -Wall -Wextra \
	-Wno-unused-parameter -Wshadow -Wmissing-prototypes
sources := $(sort $(wildcard *.c */*.c types/*/*.c))
objects := $(sources:%.c=$(O)/fieldctl-objects/%.o)

all: $(O)/fieldctl

$(O)/fieldctl: $(objects)
	$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^

$(O)/fieldctl-objects/%.o: %.c
	@mkdir -p $(@D)
	$(CC) $(flags) $(CPPFLAGS) $(CFLAGS) -MMD -MP -c -o $@ $<

install: all
	install -D -m 755 $(O)/fieldctl $(DESTDIR)$(BINDIR)/fieldctl

clean:
	rm -rf $(O)/fieldctl $(O)/fieldctl-objects

.PHONY: all install clean
.DELETE_ON_ERROR:

-include $(objects:.o=.d)
