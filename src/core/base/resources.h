/* The memory and the cores that this process may use, which can be far less than the machine has. */
#pragma once

#include "core/lent.h"

#include <sched.h>

/* Bytes that it can still take: the least of free memory, its cgroups' room and its rlimits. */
double memory_available(void);

/* The cores that its threads may run on. False if the system does not say. */
bool cores_allowed(cpu_set_t *cores);

/* The tightest limit among its cgroups and their ancestors, of version 1 or 2; infinite if there is none.
 * `root` is the folder that holds proc/ and sys/. */
double cgroup_bytes_left(const char *root);
double cgroup_cores(const char *root);
