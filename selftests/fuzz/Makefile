# SPDX-License-Identifier: GPL-2.0-only
# A libFuzzer program for each file in codecs/, models/ and parsers/, from the product's own sources.

O ?= build
CLANG ?= clang

fieldctl := ../../userspace/fieldctl
flags := -std=gnu11 -D_GNU_SOURCE -O1 -g -Wall -Werror -I. -fno-sanitize-recover=all \
	-fsanitize=fuzzer,address,undefined
codecs := $(basename $(notdir $(wildcard codecs/*.c)))
parsers := $(basename $(notdir $(wildcard parsers/*.c)))
headers := $(wildcard *.h shim/linux/*.h ../../include/linux/fieldio/c*.h \
	../../drivers/*/*/c*.h $(fieldctl)/*/*.h $(fieldctl)/*/*/*.h)

all: $(addprefix $(O)/,$(codecs) $(parsers) rules)

$(addprefix $(O)/,$(filter-out mdo601,$(codecs))): $(O)/serial.o
$(O)/hex: $(addprefix $(fieldctl)/,firmware/image.c firmware/hex.c cli/encoding.c)
$(O)/conf: $(addprefix $(fieldctl)/,conf/parse.c cli/encoding.c cli/number.c)
$(O)/isp: $(fieldctl)/firmware/isp/codec.c

$(O)/%: includes = -Ishim -I../../include -I../../include/uapi -I../../drivers
$(addprefix $(O)/,$(parsers)): includes = -I$(fieldctl)

$(O)/%.o: %.c $(headers)
	@mkdir -p $(@D)
	$(CLANG) $(flags) $(includes) -c -o $@ $<

link = $(CLANG) $(flags) $(includes) -o $@ $(filter-out %.h,$^)

$(O)/rules: models/rules.c $(wildcard ../../drivers/gpio/bank/rules.*) $(O)/target.o $(headers)
	$(link)

.SECONDEXPANSION:
$(addprefix $(O)/,$(codecs)): $(O)/%: codecs/%.c $$(wildcard ../../drivers/*/$$*/codec.c) \
		$(O)/target.o $(headers)
	$(link)

$(addprefix $(O)/,$(parsers)): $(O)/%: parsers/%.c $(O)/target.o $(headers)
	$(link)

.PHONY: all
