/* The scenarios of c.test.ts. Each must leave no child and no descriptor behind. */
#define _POSIX_C_SOURCE 200809L
#include <assert.h>
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <math.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <unistd.h>

#include "sbm_registers.h" /* A program may use both headers. */
#include "sbm_sim.h"

enum { N = 12 };

static sbm_error error;
static const int32_t edge[] = {0, 1};

#define EXPECT(status, words, call) expect(status, words, call, __LINE__)
#define OK(call) EXPECT(SBM_OK, "", call)

static void expect(sbm_status wanted, const char *words, sbm_status status, int line) {
  if (status == wanted && error.status == wanted && strstr(error.message, words)) return;
  fprintf(stderr, "line %d: status %d: %s\n", line, status, error.message);
  exit(1);
}

static sbm_device *open_tiny(const char *engine) {
  const sbm_option machine[] = {sbm_text("design", "tiny"), sbm_number("set.pb", 1), sbm_text("engine", engine),
                                sbm_number("hostSet.launchUs", 2.5), sbm_end()};
  sbm_device *device;
  OK(sbm_open(NULL, machine, &device, &error));
  return device;
}

static void print_string(const char *text) {
  putchar('"');
  for (; *text; text++) printf(strchr("\"\\\t", *text) ? "\\u%04x" : "%c", *text);
  putchar('"');
}

static void print_answer(sbm_device *device, const sbm_problem *problem, const sbm_option *job) {
  sbm_result *result;
  OK(sbm_solve(device, problem, job, &result, &error));
  for (size_t i = 0; i < result->size; i++) {
    printf(i ? "," : "{\"labels\":[");
    print_string(result->labels[i]);
  }
  if (result->best) printf("],\"best\":%d", (int)(result->best - result->runs));
  else printf("],\"best\":null");
  for (size_t i = 0; i < result->run_count; i++) {
    const sbm_run *run = &result->runs[i];
    printf("%s[%.17g,%s,%" PRIu32 ",\"%s\"", i ? "," : ",\"runs\":[", run->value, run->valid ? "true" : "false",
           run->violations, run->positions_hash);
    for (size_t j = 0; j < result->size; j++) printf("%s%d", j ? "," : ",[", run->spins[j]);
    printf("]]");
  }
  const sbm_cycles cycles = result->cycles;
  printf("],\"cycles\":[%" PRIu64 ",%" PRIu64 ",%" PRIu64 ",%" PRIu64 ",%.17g],\"latency\":[%.17g", cycles.total,
         cycles.per_step, cycles.mac_active, cycles.stalled, cycles.mac_utilization, result->latency.total_ms);
  for (size_t i = 0; i < result->latency.part_count; i++) {
    const sbm_latency_part *part = &result->latency.parts[i];
    printf(",[\"%s\",%.17g,\"%s\",\"%s\"]", part->name, part->ms, part->basis, part->note);
  }
  printf("],\"json\":%s}\n", result->json);
  sbm_result_free(result);
}

/* The jobs of answers.ts. */
static void answers(const char *file) {
  double weights[N * N], q[N * N], h[N];
  float narrow[N * N];
  uint8_t adjacency[N * N];
  char names[N][32];
  const char *labels[N];
  for (int i = 0; i < N; i++) {
    h[i] = (i % 3 - 1) / 2.0;
    snprintf(names[i], sizeof names[i], "n\"\\\t\xc3\xa9%d", i);
    labels[i] = names[i];
    for (int j = 0; j < N; j++) {
      weights[i * N + j] = i == j ? 0 : ((i + 1) * (j + 1) * 7 % 11 - 5) / 4.0;
      narrow[i * N + j] = (float)weights[i * N + j];
      adjacency[i * N + j] = weights[i * N + j] > 0;
      q[i * N + j] = ((5 * i + 3 * j) % 7 - 3) / 2.0;
    }
  }
  const sbm_problem dense[] = {sbm_dense_bytes(SBM_MIS, N, adjacency), sbm_dense_bytes(SBM_CLIQUE, N, adjacency),
                               sbm_dense_float(SBM_MAXCUT, N, narrow), sbm_dense(SBM_QUBO, N, q),
                               sbm_dense(SBM_ISING, N, weights)};
  const sbm_option options[][2] = {{sbm_number("penalty", 3), sbm_end()},
                                   {sbm_end(), sbm_end()},
                                   {sbm_number("offset", -1.5e-7), sbm_end()},
                                   {sbm_flag("maximize", 1), sbm_end()},
                                   {sbm_end(), sbm_end()}};
  sbm_option job[] = {sbm_number("runs", 3),
                      sbm_number("steps", 60),
                      sbm_number("seed", 9007199254740991.0),
                      sbm_number("dt", 0.3),
                      sbm_end(),
                      sbm_end()};
  sbm_device *device = open_tiny("fast");

  for (int kind = SBM_MIS; kind <= SBM_ISING; kind++) {
    int32_t pairs[2 * N * N];
    double listed[N * N];
    size_t count = 0;
    for (int at = 0; at < N * N; at++) {
      const double weight = kind == SBM_QUBO ? q[at] : kind < SBM_MAXCUT ? adjacency[at] : weights[at];
      if (weight == 0 || (kind != SBM_QUBO && at / N > at % N)) continue;
      pairs[2 * count] = at / N;
      pairs[2 * count + 1] = at % N;
      listed[count++] = weight;
    }
    sbm_problem forms[] = {dense[kind], sbm_sparse((sbm_kind)kind, N, count, pairs, kind < SBM_MAXCUT ? NULL : listed)};
    for (int form = 0; form < 2; form++) {
      forms[form].options = options[kind];
      if (kind == SBM_MIS) forms[form].labels = labels;
      if (kind == SBM_ISING) forms[form].h = h;
      print_answer(device, &forms[form], job);
    }
  }
  const sbm_option as_clique[] = {sbm_text("problem", "clique"), sbm_end()};
  const sbm_option hopeless[] = {sbm_number("runs", 2), sbm_number("steps", 1), sbm_number("dt", 0.001), sbm_end()};
  sbm_problem from_file = sbm_file(file);
  from_file.options = as_clique;
  job[4] = sbm_json("paths", "true");
  print_answer(device, &from_file, job);
  print_answer(device, &dense[SBM_MIS], hopeless);
  OK(sbm_close(device, &error));
}

static int cancel(uint64_t done, uint64_t total, void *context) {
  (void)context;
  assert(total == 6000000000u && done < total);
  return done > 0;
}

/* The stand-in `sbm` leaves its process id in a file. */
static int kill_child(uint64_t done, uint64_t total, void *pid_file) {
  int pid;
  FILE *file = fopen((const char *)pid_file, "r");
  assert(done < total && file && fscanf(file, "%d", &pid) == 1);
  fclose(file);
  kill(pid, SIGKILL);
  return 0;
}

static void ignore(int signal_number) { (void)signal_number; }

/* As under a profiler: every system call that waits is interrupted. */
static void rain_signals(void) {
  const struct itimerval often = {{0, 5000}, {0, 5000}};
  struct sigaction action;
  memset(&action, 0, sizeof action);
  action.sa_handler = ignore;
  sigaction(SIGALRM, &action, NULL);
  setitimer(ITIMER_REAL, &often, NULL);
}

static void stop_signals(void) {
  const struct itimerval never = {{0, 0}, {0, 0}};
  setitimer(ITIMER_REAL, &never, NULL);
}

static void refusals(sbm_device *device) {
  const sbm_problem small = sbm_sparse(SBM_MIS, 3, 1, edge, NULL);
  const double skew[] = {0, 1, 2, 0};
  const struct {
    sbm_problem problem;
    sbm_option option;
    const char *words;
  } cases[] = {
      {small, sbm_number("stepz", 1), "steps"},
      {small, sbm_number("dt", NAN), "dt is not a finite number"},
      {small, sbm_text("dt", NULL), "dt is NULL"},
      {small, sbm_json("dt", "{"), "not JSON"},
      {sbm_dense(SBM_ISING, 2, skew), sbm_end(), "J must be symmetric"},
      {sbm_dense(SBM_ISING, 2, NULL), sbm_end(), "the matrix is NULL"},
      {sbm_dense(SBM_ISING, 0, skew), sbm_end(), "from 1"},
      {sbm_dense(SBM_ISING, SIZE_MAX, skew), sbm_end(), "beyond the limit"},
      {sbm_dense((sbm_kind)7, 2, skew), sbm_end(), "no known kind"},
      {sbm_sparse(SBM_MIS, 17, 0, NULL, NULL), sbm_end(), "the design holds 16"},
      {sbm_file("absent"), sbm_end(), "no such file"},
  };
  sbm_result *result;
  for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
    const sbm_option options[] = {cases[i].option, sbm_end()};
    EXPECT(SBM_ERR_INPUT, cases[i].words, sbm_solve(device, &cases[i].problem, options, &result, &error));
    assert(!result);
  }
  assert(sbm_solve(NULL, &small, NULL, &result, NULL) == SBM_ERR_INPUT);
}

/* Under a rain of signals, in a program that has closed its standard input. */
static void two_devices(char *pid_file) {
  const sbm_problem small = sbm_sparse(SBM_MIS, 3, 1, edge, NULL);
  const sbm_option endless[] = {sbm_number("runs", 100000), sbm_number("steps", 60000), sbm_end()};
  const sbm_option misspelt[] = {sbm_text("design", "tinny"), sbm_end()};

  rain_signals();
  sbm_device *first;
  sbm_result *on_rtl, *on_fast, *none;
  EXPECT(SBM_ERR_INPUT, "tiny", sbm_open(NULL, misspelt, &first, &error));
  assert(!first);
  first = open_tiny("fast");
  sbm_device *second = open_tiny("rtl");
  refusals(first);
  sbm_on_progress(first, cancel, NULL);
  EXPECT(SBM_ERR_CANCELLED, "cancelled", sbm_solve(first, &small, endless, &none, &error));
  sbm_on_progress(first, NULL, NULL);
  OK(sbm_solve(first, &small, NULL, &on_fast, &error));
  OK(sbm_close(first, &error));

  OK(sbm_solve(second, &small, NULL, &on_rtl, &error));
  sbm_on_progress(second, kill_child, pid_file);
  for (int call = 0; call < 2; call++)
    EXPECT(SBM_ERR_DIED, "signal 9; its last words:\na banner", sbm_solve(second, &small, endless, &none, &error));
  OK(sbm_close(second, &error));
  stop_signals();

  assert(strstr(on_rtl->json, "\"engine\":\"rtl\"") && strstr(on_fast->json, "\"engine\":\"fast\""));
  assert(on_rtl->best->value == 2 && on_rtl->cycles.total == on_fast->cycles.total);
  sbm_result_free(on_rtl);
  sbm_result_free(on_fast);
}

static void stand_in(char **words) {
  static const char *const reasons[] = {"ok", "", "failed", "", "protocol", "version", "start", "died", "timeout", ""};
  static double matrix[512 * 512];
  const sbm_launch launch = {words[0], atof(words[1]), atof(words[2])};
  const sbm_problem large = sbm_dense(SBM_QUBO, 512, matrix);
  sbm_device *device;
  sbm_result *result = NULL;
  rain_signals();
  sbm_status status = sbm_open(&launch, NULL, &device, &error);
  if (!status) status = sbm_solve(device, &large, NULL, &result, &error);
  stop_signals();
  assert(!result);
  printf("%s\n%s", reasons[status], error.message);
  OK(sbm_close(device, &error));
}

static int open_descriptors(void) {
  int count = 0;
  for (int descriptor = 0; descriptor < 256; descriptor++) count += fcntl(descriptor, F_GETFD) != -1;
  return count;
}

int main(int count, char **words) {
  assert(count >= 3);
  signal(SIGPIPE, SIG_DFL);
  if (strcmp(words[1], "two-devices") == 0) close(STDIN_FILENO);
  const int before = open_descriptors();
  if (strcmp(words[1], "answers") == 0) answers(words[2]);
  else if (strcmp(words[1], "two-devices") == 0) two_devices(words[2]);
  else stand_in(words + 2);
  assert(open_descriptors() == before);
  assert(waitpid(-1, NULL, WNOHANG) == -1 && errno == ECHILD);
  return 0;
}
