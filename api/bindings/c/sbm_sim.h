/*
 * The C and C++ API of sbm-sim. Compile sbm_sim.c into your program; it needs only C99 and POSIX.
 *
 * A device is a simulator in a child process. Use each from one thread at a time; separate devices share nothing.
 *
 * Ownership: no function keeps a pointer that you pass, except the context of sbm_on_progress. You own two things:
 * a device, until sbm_close, and a result, until sbm_result_free. A result may outlive its device.
 */
#ifndef SBM_SIM_H
#define SBM_SIM_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* ---- Errors ---- */

typedef enum sbm_status {
  SBM_OK = 0,
  /* The device stays usable after these. */
  SBM_ERR_INPUT = 1,     /* a bad argument, problem, option or design */
  SBM_ERR_FAILED = 2,    /* the job ran and failed, as after a device fault */
  SBM_ERR_CANCELLED = 3, /* the progress callback asked to stop */
  /* After these the child is gone, and later calls on the device give the same error. */
  SBM_ERR_PROTOCOL = 4, /* a malformed frame */
  SBM_ERR_VERSION = 5,  /* the child speaks another version of the protocol */
  SBM_ERR_START = 6,    /* the child could not be started */
  SBM_ERR_DIED = 7,     /* the child ended */
  SBM_ERR_TIMEOUT = 8,  /* a limit of sbm_launch passed */
  SBM_ERR_SYSTEM = 9    /* memory ran out, or a system call failed */
} sbm_status;

/* Every function that takes one also takes NULL. If the child is gone, the message ends with what it last printed. */
typedef struct sbm_error {
  sbm_status status;
  char message[4096];
} sbm_error;

/* ---- Options ---- */

/*
 * Options have the names of the TypeScript API, and come in arrays that end with sbm_end(). NULL means none.
 * A dot reaches into an object:
 *
 *   const sbm_option machine[] = {sbm_text("engine", "fast"), sbm_number("set.spins", 256), sbm_end()};
 *
 * All text is UTF-8.
 */
typedef struct sbm_option {
  const char *name;
  int type;
  double number;
  const char *text;
} sbm_option;

sbm_option sbm_number(const char *name, double value);
sbm_option sbm_text(const char *name, const char *value);
sbm_option sbm_flag(const char *name, int value);
/* For arrays and null. */
sbm_option sbm_json(const char *name, const char *json);
sbm_option sbm_end(void);

/* ---- Problems ---- */

typedef enum sbm_kind {
  SBM_MIS,    /* the largest set of nodes with no edge among them */
  SBM_CLIQUE, /* the largest set of nodes that are all joined */
  SBM_MAXCUT, /* the split whose crossing edges weigh the most */
  SBM_QUBO,   /* the least x'Qx over x in {0, 1} */
  SBM_ISING   /* the least -1/2 sum J_ij s_i s_j + sum h_i s_i over s in {-1, +1} */
} sbm_kind;

/* It only points at your arrays. Make one with a function below, then set any of the first three fields. */
typedef struct sbm_problem {
  const double *h;           /* size values, for SBM_ISING; NULL for zeros */
  const char *const *labels; /* size distinct names; NULL for "0", "1", ... */
  const sbm_option *options; /* such as penalty, offset or maximize; for a file, those of loadProblem() */

  int form;
  sbm_kind kind;
  size_t size, entries;
  const void *values;
  const int32_t *pairs;
  const char *file;
} sbm_problem;

/* size x size values, row by row: the adjacency matrix, Q or J. */
sbm_problem sbm_dense(sbm_kind kind, size_t size, const double *matrix);
sbm_problem sbm_dense_float(sbm_kind kind, size_t size, const float *matrix);
sbm_problem sbm_dense_bytes(sbm_kind kind, size_t size, const uint8_t *matrix);
/*
 * Entry k joins pairs[2k] and pairs[2k + 1], counted from 0. An edge, or a pair of J, needs only one entry.
 * weights may be NULL for all 1, and must be for SBM_MIS and SBM_CLIQUE.
 */
sbm_problem sbm_sparse(sbm_kind kind, size_t size, size_t entries, const int32_t *pairs, const double *weights);
/* Any file that `sbm solve` reads. A relative path starts from where the program was at sbm_open. */
sbm_problem sbm_file(const char *path);

/* ---- Results ---- */

typedef struct sbm_run {
  double value; /* the set size, the cut or the energy, on the original problem */
  int valid;
  uint32_t violations; /* edges inside an independent set, or missing from a clique */
  const int8_t *spins; /* -1 or +1 for each variable; +1 is selected, or x = 1 */
  const char *positions_hash;
} sbm_run;

typedef struct sbm_cycles {
  uint64_t total, per_step, mac_active, stalled; /* simulated: the core's own counters */
  double mac_utilization;                        /* derived */
} sbm_cycles;

typedef struct sbm_latency_part {
  double ms;
  const char *name;
  const char *basis; /* "simulated", "derived" or "assumed" */
  const char *note;
} sbm_latency_part;

/* The time that a real card and its host would take. */
typedef struct sbm_latency {
  double total_ms;
  size_t part_count;
  const sbm_latency_part *parts;
} sbm_latency;

/* All that it points to lasts until sbm_result_free. */
typedef struct sbm_result {
  size_t size;
  const char *const *labels;
  size_t run_count;
  const sbm_run *runs;
  const sbm_run *best; /* one of runs; NULL if none is valid */
  sbm_cycles cycles;
  sbm_latency latency;
  const char *json; /* the whole result, as TypeScript gets it */
} sbm_result;

/* Takes NULL too. */
void sbm_result_free(sbm_result *result);

/* ---- Devices ---- */

typedef struct sbm_device sbm_device;

/* A field left at zero has its default. */
typedef struct sbm_launch {
  /* The path or name of `sbm`, with no arguments. By default $SBM_COMMAND, else the package that sbm_sim.c was
     compiled from, else `sbm` on the PATH. */
  const char *command;
  double stall_seconds;   /* for the child to greet, and for a pause within a frame; by default 60 */
  double timeout_seconds; /* for each call as a whole; by default no limit */
} sbm_launch;

/* Options: design, set.KEY, host, hostSet.KEY, engine and so on. launch may be NULL. On an error *device is NULL. */
sbm_status sbm_open(const sbm_launch *launch, const sbm_option *options, sbm_device **device, sbm_error *error);

/* Options: runs, steps, seed, dt, eta and so on. On an error *result is NULL. */
sbm_status sbm_solve(sbm_device *device, const sbm_problem *problem, const sbm_option *options, sbm_result **result,
                     sbm_error *error);

/* Called within sbm_solve, about ten times a second. Return nonzero to cancel. It must not use the device or throw. */
typedef int (*sbm_progress_callback)(uint64_t steps_done, uint64_t steps_total, void *context);
void sbm_on_progress(sbm_device *device, sbm_progress_callback callback, void *context);

/* Finishes any waveform file and ends the child. It frees the device whatever it returns, and takes NULL too. */
sbm_status sbm_close(sbm_device *device, sbm_error *error);

#ifdef __cplusplus
}
#endif

#endif
