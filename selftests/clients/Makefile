# SPDX-License-Identifier: GPL-2.0-only
# Builds the manual's examples and the Modbus peers, where the compiler has their library: a cross
# compiler may not.

O ?= ../../build/selftests/clients
PREFIX ?= /usr/local
TESTDIR ?= $(PREFIX)/lib/fieldio/selftests
CFLAGS ?= -O2 -g

include ../../packaging/paths.mk
$(call refuse_unsafe,$(install_variables))
$(call refuse_unsafe_or_empty,O)

# Neither sign is enough: musl-gcc finds the host's libraries, and Debian's cross gcc its headers.
having = $(if $(filter /%,$(shell $(CC) $(CPPFLAGS) -E -include $3$1.h -xc /dev/null >/dev/null 2>&1 \
	&& $(CC) -print-file-name=lib$1.so)),$(O)/$2)
programs := $(call having,gpiod,switch-and-watch) $(call having,iio,stable-weight) \
	$(call having,modbus,libmodbus-server,modbus/) $(call having,modbus,libmodbus-client,modbus/)
# Yocto's recipe brings only the examples.
page := $(wildcard ../../Documentation/first-device.rst ../../Documentation/examples/*.service)

all: $(programs)

$(O)/switch-and-watch: LDLIBS = -lgpiod
$(O)/stable-weight: LDLIBS = -liio

$(O)/%: ../../Documentation/examples/%.c
	@mkdir -p $(@D)
	$(CC) -Wall -Wextra $(CPPFLAGS) $(CFLAGS) $(LDFLAGS) -o $@ $< $(LDLIBS)

$(O)/libmodbus-%: libmodbus-%.c
	@mkdir -p $(@D)
	$(CC) -D_GNU_SOURCE -Wall -Wextra -pthread $(CPPFLAGS) $(CFLAGS) $(LDFLAGS) -o $@ $< -lmodbus

install: all
	$(if $(page),install -D -m 644 -t $(DESTDIR)$(TESTDIR)/clients $(page))
	$(if $(strip $(programs)),install -D -t $(DESTDIR)$(PREFIX)/bin $(programs))

clean:
	rm -f $(programs)

.PHONY: all install clean
