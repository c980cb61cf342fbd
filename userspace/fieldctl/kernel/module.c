// SPDX-License-Identifier: GPL-2.0-only
#include <fcntl.h>
#include <linux/fieldio.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "cli/report.h"
#include "kernel/module.h"
#include "kernel/sysfs.h"

/* The first line that a failed modprobe printed. */
static char complaint[200];

static _Noreturn void exec_modprobe(const char *module, int output)
{
	static const char *const programs[] = { "modprobe", "/sbin/modprobe", "/usr/sbin/modprobe",
						"busybox", "/bin/busybox" };

	dup2(output, STDOUT_FILENO);
	dup2(output, STDERR_FILENO);
	for (size_t i = 0; i < ARRAY_SIZE(programs); i++)
		execlp(programs[i], "modprobe", module, NULL);
	dprintf(STDERR_FILENO, "there is no modprobe\n");
	_exit(STATUS_FAILED);
}

void module_load(const char *name)
{
	char module[64], dir[80], text[sizeof(complaint)];
	FILE *output;
	int ends[2];
	pid_t child;

	snprintf(module, sizeof(module), "fieldio-%s", name);
	snprintf(dir, sizeof(dir), "/sys/module/%s", module);
	for (char *dash = dir; (dash = strchr(dash, '-'));)
		*dash = '_';
	sysfs_read(dir, "initstate", text, sizeof(text));
	if (!strcmp(text, "live") || pipe2(ends, O_CLOEXEC))
		return;

	child = fork();
	if (!child)
		exec_modprobe(module, ends[1]);
	close(ends[1]);
	output = must(fdopen(ends[0], "r"));
	for (int line = 0; fgets(text, sizeof(text), output); line++)
		if (!line)
			snprintf(complaint, sizeof(complaint), "%.*s", (int)strcspn(text, "\n"),
				 text);
	fclose(output);
	if (child > 0)
		waitpid(child, NULL, 0);
}

static bool wants_signature(void)
{
	char lockdown[64];

	sysfs_read("/sys/kernel/security", "lockdown", lockdown, sizeof(lockdown));
	return strstr(complaint, "Key was rejected") || strstr(complaint, "Required key") ||
	       (strstr(complaint, "not permitted") && *lockdown && !strstr(lockdown, "[none]"));
}

void module_print_versions(void)
{
	const char *dir = "/sys/module/fieldio";
	char version[64];

	sysfs_read(dir, "version", version, sizeof(version));
	if (!*version)
		snprintf(version, sizeof(version), "%s",
			 access(dir, F_OK) ? "not loaded" : "of an unknown version");
	printf("fieldctl %s\nmodules %s\n", FIELDIO_VERSION, version);
}

int module_missing(const char *subject, const char *name)
{
	if (wants_signature())
		return fail(
			subject,
			"cannot load fieldio-%s: the kernel takes only signed modules, as under Secure Boot; install fieldio-dkms and enrol its key with 'mokutil --import', as installing.rst says",
			name);
	return fail(
		subject,
		"cannot load fieldio-%s (%s); install the modules for this kernel and run depmod",
		name, *complaint ? complaint : "see the kernel log");
}
