# SPDX-License-Identifier: GPL-2.0-only
O ?= build
PREFIX ?= /usr/local
CFLAGS ?= -O2 -g

include ../../packaging/paths.mk
$(call refuse_unsafe,$(install_variables))
$(call refuse_unsafe_or_empty,O)

flags := -std=gnu11 -D_GNU_SOURCE -I../../include/uapi -Wall -Wextra -pthread
programs := $(addprefix $(O)/,soak-load soak-check rule-check occupy flood)
# Only where the caller names the kernel's headers for i386: a package cannot mix architectures.
ifdef I386_HEADERS
programs += $(O)/ioctl32
endif

all: $(programs)

$(O)/soak-load $(O)/occupy: programs/use.c
$(O)/soak-check $(O)/rule-check: programs/history.c

$(O)/%: programs/%.c $(wildcard programs/*.h) ../../include/uapi/linux/fieldio.h
	@mkdir -p $(@D)
	$(CC) $(flags) $(CPPFLAGS) $(CFLAGS) $(LDFLAGS) -o $@ $(filter %.c,$^)

# Without a C library, since Debian's 32-bit one conflicts with its cross compilers.
$(O)/ioctl32: flags += -m32 -static -nostdlib -ffreestanding -fno-pie -fno-stack-protector \
	-idirafter $(I386_HEADERS)

install: all
	install -D -t $(DESTDIR)$(PREFIX)/bin $(programs)

clean:
	rm -f $(programs)

.PHONY: all install clean
