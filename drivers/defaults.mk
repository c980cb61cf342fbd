# SPDX-License-Identifier: GPL-2.0-only
#
# Stands in for Kconfig in an external build: a symbol is "m" if everything on
# its "depends on" and "select" lines is set.

fieldio_kconfigs := $(wildcard $(addprefix $(fieldio_top),Kconfig */Kconfig */*/Kconfig))

# One word for each symbol: SYMBOL:NEED:NEED...
fieldio_symbols := $(shell awk ' \
	/^(menu)?config / { printf " %s", $$2 } \
	/^\t(depends on|select) / { for (i = 2; i <= NF; i++) if ($$i ~ /^[A-Z]/) printf ":%s", $$i }' \
	$(fieldio_kconfigs))

fieldio_unmet = $(strip $(foreach need,$1,$(if $(filter y m,$(CONFIG_$(need))),,$(need))))

define fieldio_default
CONFIG_$1 ?= $$(if $$(call fieldio_unmet,$2),n,m)
export CONFIG_$1
endef

fieldio_split = $(call fieldio_default,$(firstword $1),$(wordlist 2,$(words $1),$1))
$(foreach symbol,$(fieldio_symbols),$(eval $(call fieldio_split,$(subst :, ,$(symbol)))))

# The headers need to know this one.
subdir-ccflags-y += $(if $(filter m,$(CONFIG_FIELDIO_SERDEV)),-DCONFIG_FIELDIO_SERDEV_MODULE=1)
