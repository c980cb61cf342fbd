/* SPDX-License-Identifier: GPL-2.0-only */
/* What a user tells the simulator: its command line, and commands while it runs. */
#ifndef FIELDSIM_CONTROL_H
#define FIELDSIM_CONTROL_H

#include "cable/internal.h"

/* command.c */
/* release() removes every file that we made. */
void commands_init(void (*release)(void));
int command_run(char *line, FILE *out);
void commands_help(FILE *out);

/* control.c */
void control_open(void);
void control_read_stdin(void);
void control_close(void);

/* client.c */
int client_main(int argc, char **argv);

/* options.c */
bool options_take_flag(const char *arg);
/* Also makes the devices. */
void options_parse(int argc, char **argv);
/* Takes the result of fail(), and exits with its text. */
_Noreturn void bad_usage(int failed);

#endif
