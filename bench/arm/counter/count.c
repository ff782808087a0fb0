// A plugin for qemu-user 7 or 8 that counts the guest's instructions, and prints the total when it exits.
// Distributions ship no header for plugins, so the little that is needed is declared here.
#include <inttypes.h>
#include <stdatomic.h>
#include <stddef.h>
#include <stdio.h>

struct block;
void qemu_plugin_register_vcpu_tb_trans_cb(uint64_t plugin, void (*)(uint64_t, struct block *));
void qemu_plugin_register_vcpu_tb_exec_cb(struct block *, void (*)(unsigned, void *), int flags, void *data);
void qemu_plugin_register_atexit_cb(uint64_t plugin, void (*)(uint64_t, void *), void *data);
size_t qemu_plugin_tb_n_insns(const struct block *);

int qemu_plugin_version = 1;

static atomic_uint_fast64_t total;

static void on_run(unsigned cpu, void *length) { total += (uintptr_t)length; }

static void on_translation(uint64_t plugin, struct block *block) {
  qemu_plugin_register_vcpu_tb_exec_cb(block, on_run, 0, (void *)qemu_plugin_tb_n_insns(block));
}

static void on_guest_exit(uint64_t plugin, void *data) { fprintf(stderr, "instructions: %" PRIu64 "\n", (uint64_t)total); }

int qemu_plugin_install(uint64_t plugin, const void *info, int argc, char **argv) {
  qemu_plugin_register_vcpu_tb_trans_cb(plugin, on_translation);
  qemu_plugin_register_atexit_cb(plugin, on_guest_exit, NULL);
  return 0;
}
