/* SPDX-License-Identifier: GPL-2.0-only */
/* The output bank: a gpiochip, with its attributes, policies and rules, from two calls. */
#ifndef _LINUX_FIELDIO_BANK_H
#define _LINUX_FIELDIO_BANK_H

#include <linux/fieldio/driver.h>
#include <linux/types.h>

#define FIELDIO_OUTPUTS_MAX	64
#define FIELDIO_FAULTS_MAX	32

/**
 * struct fieldio_bank_state - what a device has just said; all zero on entry
 * @outputs: bit 0 is the first output
 * @valid: the bits of @outputs that it spoke of
 */
struct fieldio_bank_state {
	u64 outputs;
	u64 valid;
};

/**
 * struct fieldio_bank_ops - how to reach a device's outputs
 * @read: Ask the device for at least the outputs in @mask, which may be none.
 *	If it has faults, pass those to fieldio_bank_report_faults().
 * @write: Switch the outputs in @mask and no others. Fill in @seen with all
 *	that the device confirmed, even if a later frame failed. The bank
 *	compares that with @value.
 * @pulse: Optional. Switch the outputs in @mask on, and have the device switch
 *	them off after @ms. Without it the bank times pulses itself.
 * @pulse_max_ms: the longest that @pulse can do
 * @input_name: what the input lines are called, if not "fault"
 * @exclusive: Only the host switches the outputs, so a change that nobody
 *	asked for means that the device restarted.
 *
 * They are called with the turn.
 */
struct fieldio_bank_ops {
	int (*read)(struct fieldio_device *fdev, u64 mask, struct fieldio_bank_state *seen);
	int (*write)(struct fieldio_device *fdev, u64 mask, u64 value,
		     struct fieldio_bank_state *seen);
	int (*pulse)(struct fieldio_device *fdev, u64 mask, unsigned int ms,
		     struct fieldio_bank_state *seen);
	unsigned int pulse_max_ms;
	const char *input_name;
	bool exclusive;
};

int devm_fieldio_bank_register(struct fieldio_device *fdev, const struct fieldio_bank_ops *ops,
			       unsigned int outputs, unsigned int faults);
int fieldio_bank_poll(struct fieldio_device *fdev);
void fieldio_bank_report(struct fieldio_device *fdev, const struct fieldio_bank_state *seen);
void fieldio_bank_report_faults(struct fieldio_device *fdev, u32 faults);
void fieldio_bank_unsettle(struct fieldio_device *fdev, u64 mask, unsigned int ms);

#endif /* _LINUX_FIELDIO_BANK_H */
