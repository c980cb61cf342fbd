# SPDX-License-Identifier: GPL-2.0-only
#
# Stands in for Kconfig in an external build. A symbol is "m" if everything on
# its "depends on" and "select" lines can be had. CONFIG_FIELDIO_POS2=n leaves
# one out, with all that needs it, and CONFIG_FIELDIO_POS2=m insists on it.

fieldio_kconfigs := $(wildcard $(addprefix $(fieldio_top),Kconfig */Kconfig */*/Kconfig))

# A helper has no prompt. "X || !X" only keeps a built-in from using a module.
$(foreach assignment,$(shell awk ' \
	/^(menu)?config / { symbol = $$2; print "fieldio_symbols+=" symbol } \
	/^\ttristate$$/ { print "fieldio_helpers+=" symbol } \
	/^\t(depends on|select) [^|]*$$/ { \
		for (i = 2; i <= NF; i++) if ($$i ~ /^[A-Z]/) print "fieldio_needs_" symbol "+=" $$i }' \
	$(fieldio_kconfigs)),$(eval $(assignment)))

fieldio_given := $(patsubst CONFIG_%,%,$(filter CONFIG_FIELDIO CONFIG_FIELDIO_%,$(.VARIABLES)))
fieldio_off := $(foreach s,$(fieldio_given),$(if $(filter m,$(CONFIG_$s)),,$s))

# $(call fieldio_unmet,SYMBOL): the symbols for lack of which it cannot be built.
fieldio_unmet = $(sort $(if $(filter $1,$(fieldio_symbols)), \
	$(filter $1,$(fieldio_off)) $(foreach need,$(fieldio_needs_$1),$(call fieldio_unmet,$(need))), \
	$(if $(filter y m,$(CONFIG_$1)),,$1)))

$(foreach s,$(filter-out $(fieldio_symbols),$(fieldio_given)), \
	$(error CONFIG_$s is unknown; there are $(sort $(fieldio_symbols))))
$(foreach s,$(fieldio_off),$(if $(filter-out n,$(CONFIG_$s)), \
	$(error CONFIG_$s is $(CONFIG_$s), but outside a kernel tree it can only be m or n)))

# Kbuild also cleans with this file, and has then not read the kernel's configuration.
ifdef CONFIG_MODULES
$(foreach s,FIELDIO $(filter-out $(fieldio_off),$(fieldio_given)),$(if $(call fieldio_unmet,$s), \
	$(error CONFIG_$s cannot be built without $(addprefix CONFIG_,$(call fieldio_unmet,$s)))))
endif

fieldio_on := $(foreach s,$(filter-out $(fieldio_helpers),$(fieldio_symbols)), \
	$(if $(call fieldio_unmet,$s),,$s))
fieldio_on += $(foreach s,$(fieldio_on),$(fieldio_needs_$s))

$(foreach s,$(fieldio_symbols),$(eval export CONFIG_$s ?= $(if $(filter $s,$(fieldio_on)),m,n)))

# The headers need to know this one.
subdir-ccflags-y += $(if $(filter m,$(CONFIG_FIELDIO_SERDEV)),-DCONFIG_FIELDIO_SERDEV_MODULE=1)
