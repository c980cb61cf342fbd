// SPDX-License-Identifier: GPL-2.0-only
/*
 * fake-rs485 COMMAND...: run it, and answer the RS-485 ioctls of all its processes as the driver
 * of one UART would. None of the ports that QEMU can add has the mode.
 */
#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <linux/filter.h>
#include <linux/seccomp.h>
#include <linux/serial.h>
#include <poll.h>
#include <stddef.h>
#include <stdio.h>
#include <sys/ioctl.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

static int listen_for_ioctls(void)
{
	struct sock_filter filter[] = {
		BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(struct seccomp_data, nr)),
		BPF_JUMP(BPF_JMP | BPF_JEQ, SYS_ioctl, 0, 4),
		BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(struct seccomp_data, args[1])),
		BPF_JUMP(BPF_JMP | BPF_JEQ, TIOCGRS485, 1, 0),
		BPF_JUMP(BPF_JMP | BPF_JEQ, TIOCSRS485, 0, 1),
		BPF_STMT(BPF_RET, SECCOMP_RET_USER_NOTIF),
		BPF_STMT(BPF_RET, SECCOMP_RET_ALLOW),
	};
	struct sock_fprog program = { sizeof(filter) / sizeof(*filter), filter };

	return syscall(SYS_seccomp, SECCOMP_SET_MODE_FILTER, SECCOMP_FILTER_FLAG_NEW_LISTENER,
		       &program);
}

static void answer(int listener)
{
	static struct serial_rs485 mode;
	struct seccomp_notif_resp response = {};
	struct seccomp_notif call = {};
	char path[32];
	ssize_t done;
	int memory;

	if (ioctl(listener, SECCOMP_IOCTL_NOTIF_RECV, &call))
		return;
	snprintf(path, sizeof(path), "/proc/%u/mem", call.pid);
	memory = open(path, O_RDWR | O_CLOEXEC);
	if (call.data.args[1] == TIOCSRS485)
		done = pread(memory, &mode, sizeof(mode), (off_t)call.data.args[2]);
	else
		done = pwrite(memory, &mode, sizeof(mode), (off_t)call.data.args[2]);
	close(memory);
	if (done != sizeof(mode))
		response.error = -EFAULT;
	response.id = call.id;
	ioctl(listener, SECCOMP_IOCTL_NOTIF_SEND, &response);
}

int main(int argc, char **argv)
{
	struct pollfd fds[] = { { listen_for_ioctls(), POLLIN, 0 }, { -1, POLLIN, 0 } };
	pid_t child;
	int status;

	if (argc < 2 || fds[0].fd < 0)
		err(126, "usage: fake-rs485 COMMAND..., as root on a kernel with seccomp");
	child = fork();
	if (!child) {
		execvp(argv[1], argv + 1);
		err(127, "%s", argv[1]);
	}
	fds[1].fd = syscall(SYS_pidfd_open, child, 0);
	if (fds[1].fd < 0)
		err(126, "cannot start %s", argv[1]);

	while (poll(fds, 2, -1) > 0 && !fds[1].revents)
		answer(fds[0].fd);
	waitpid(child, &status, 0);
	return WIFEXITED(status) ? WEXITSTATUS(status) : 1;
}
