/* A client of `sbm serve`, whose frames docs/reference/protocol.md describes. It compiles as C99 or as C++. */
#ifndef _GNU_SOURCE
#define _GNU_SOURCE
#endif

#include "sbm_sim.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <poll.h>
#include <signal.h>
#include <spawn.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#if defined(__BYTE_ORDER__) && __BYTE_ORDER__ != __ORDER_LITTLE_ENDIAN__
#error "Matrices are sent as they lie in memory, which must be little-endian."
#endif

#ifndef __GLIBC__
extern char **environ;
#endif

#define PROTOCOL_VERSION 1u
#define START_MARK "\377SBM"
#define END_MARK "\377END"
#define MARK_BYTES 4
#define MAX_REQUEST_TEXT ((size_t)16 << 20)
#define MAX_REPLY_TEXT ((size_t)500 << 20)
#define MAX_DATA ((size_t)1 << 31)

enum { REQUEST_OPEN = 1, REQUEST_SOLVE, REQUEST_CANCEL, REQUEST_CLOSE };
enum { REPLY_HELLO = 101, REPLY_DONE, REPLY_PROGRESS, REPLY_RESULT, REPLY_ERROR };
enum { TYPE_NUMBER, TYPE_TEXT, TYPE_JSON };
enum { FORM_FLOAT64, FORM_FLOAT32, FORM_UINT8, FORM_SPARSE, FORM_FILE };

#define DEFAULT_STALL_SECONDS 60.0
/* For the child to end once its input has closed. The server gives itself one second. */
#define GRACE_SECONDS 3.0
/* How often to ask whether the child lives, since its own children may hold its pipes open. */
#define TICK_MS 100
#define LAST_WORDS_BYTES 3000

struct sbm_device {
  pid_t child; /* 0 once it has been reaped */
  int wait_status;
  int requests, replies, complaints;
  /* The child's end of `requests`. While a reader exists no write raises SIGPIPE, so no signal need be touched. */
  int spare_reader;
  char last_words[LAST_WORDS_BYTES];
  size_t last_words_length;
  double stall_seconds, timeout_seconds;
  double deadline; /* of the call in hand */
  sbm_progress_callback on_progress;
  void *progress_context;
  sbm_error fatal;
};

typedef struct bytes {
  const void *start;
  size_t length;
} bytes;

/* `text` ends in NUL, and `data` lies behind it in the same allocation. */
typedef struct reply {
  uint32_t type;
  char *text;
  bytes data;
} reply;

/* ---- Errors ---- */

#ifdef __GNUC__
__attribute__((format(printf, 3, 4)))
#endif
static sbm_status report(sbm_error *error, sbm_status status, const char *format, ...) {
  va_list values;
  if (!error) return status;
  error->status = status;
  va_start(values, format);
  vsnprintf(error->message, sizeof error->message, format, values);
  va_end(values);
  return status;
}

static sbm_status succeed(sbm_error *error) { return report(error, SBM_OK, "%s", ""); }

/* ---- The child process ---- */

static double now(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

static void close_descriptor(int *descriptor) {
  if (*descriptor >= 0) close(*descriptor);
  *descriptor = -1;
}

static void remember(sbm_device *device, const char *words, size_t length) {
  for (size_t i = 0; i < length; i++) {
    const unsigned char byte = (unsigned char)words[i];
    const int printable = byte == '\n' || byte == '\t' || (byte >= ' ' && byte != 0x7f && byte != 0xff);
    device->last_words[device->last_words_length++ % LAST_WORDS_BYTES] = printable ? words[i] : '?';
  }
}

/* Reads once from a stream, to remember or to drop. Returns whether anything came. */
static int drain(sbm_device *device, int *descriptor, int keep) {
  char chunk[16384];
  const ssize_t length = *descriptor < 0 ? 0 : read(*descriptor, chunk, sizeof chunk);
  if (length == 0) close_descriptor(descriptor);
  if (length > 0 && keep) remember(device, chunk, (size_t)length);
  return length > 0;
}

static int has_ended(sbm_device *device, int wait_options) {
  while (device->child) {
    const pid_t ended = waitpid(device->child, &device->wait_status, wait_options);
    if (ended == 0) return 0;
    /* ECHILD means that the program ignores SIGCHLD or reaps children itself. */
    if (ended > 0 || errno != EINTR) device->child = 0;
  }
  return 1;
}

/* Closes the child's input, lets it tidy up, kills it if it will not end, and releases every descriptor. */
static void end_child(sbm_device *device) {
  const double deadline = now() + GRACE_SECONDS;
  close_descriptor(&device->requests);
  close_descriptor(&device->spare_reader);
  while (now() < deadline) {
    const int ended = has_ended(device, WNOHANG);
    if (drain(device, &device->complaints, 1) | drain(device, &device->replies, 0)) continue;
    if (ended) break;
    poll(NULL, 0, 2);
  }
  if (device->child) kill(-device->child, SIGKILL);
  has_ended(device, 0);
  close_descriptor(&device->replies);
  close_descriptor(&device->complaints);
}

/* Ends the child, and records for all later calls why, with its last words. */
static sbm_status abandon(sbm_device *device, sbm_status status, const char *cause) {
  char ending[48] = "", words[LAST_WORDS_BYTES + 1];
  size_t length = 0;
  end_child(device);
  const size_t total = device->last_words_length;
  for (size_t i = total > LAST_WORDS_BYTES ? total - LAST_WORDS_BYTES : 0; i < total; i++)
    words[length++] = device->last_words[i % LAST_WORDS_BYTES];
  while (length > 0 && words[length - 1] == '\n') length--;
  words[length] = '\0';
  if (status == SBM_ERR_DIED && device->wait_status != -1) {
    const int how = device->wait_status;
    if (WIFSIGNALED(how)) snprintf(ending, sizeof ending, " by signal %d", WTERMSIG(how));
    else snprintf(ending, sizeof ending, " with status %d", WEXITSTATUS(how));
  }
  return report(&device->fatal, status, "%.900s%s%s%s", cause, ending, length ? "; its last words:\n" : "", words);
}

static sbm_status died(sbm_device *device) { return abandon(device, SBM_ERR_DIED, "the simulator ended"); }

static sbm_status out_of_memory(sbm_device *device) { return abandon(device, SBM_ERR_SYSTEM, "out of memory"); }

/* Both ends close on exec, and lie above the standard streams even in a program that has closed those. */
static int open_pipe(int *reader, int *writer) {
  int ends[2];
#ifdef __APPLE__
  if (pipe(ends) != 0) return errno;
#else
  if (pipe2(ends, O_CLOEXEC) != 0) return errno;
#endif
  *reader = fcntl(ends[0], F_DUPFD_CLOEXEC, 3);
  *writer = fcntl(ends[1], F_DUPFD_CLOEXEC, 3);
  const int fault = *reader < 0 || *writer < 0 ? errno : 0;
  close(ends[0]);
  close(ends[1]);
  return fault;
}

/* In a process group of its own, so that Ctrl-C is the program's to handle and a wrapper's children can be ended. */
static int spawn(pid_t *child, char *const *words, const int streams[3]) {
  posix_spawn_file_actions_t actions;
  posix_spawnattr_t attributes;
  sigset_t none;
  int fault = posix_spawn_file_actions_init(&actions);
  if (fault) return fault;
  for (int stream = 0; stream < 3 && !fault; stream++)
    fault = posix_spawn_file_actions_adddup2(&actions, streams[stream], stream);
#if defined(__GLIBC__) && (__GLIBC__ > 2 || __GLIBC_MINOR__ >= 34)
  if (!fault) fault = posix_spawn_file_actions_addclosefrom_np(&actions, 3);
#endif
  if (!fault && (fault = posix_spawnattr_init(&attributes)) == 0) {
    sigemptyset(&none);
    posix_spawnattr_setsigmask(&attributes, &none);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP | POSIX_SPAWN_SETSIGMASK);
    fault = posix_spawnp(child, words[0], &actions, &attributes, words, environ);
    posix_spawnattr_destroy(&attributes);
  }
  posix_spawn_file_actions_destroy(&actions);
  return fault;
}

static const char *default_command(char *path, size_t capacity) {
  const char *given = getenv("SBM_COMMAND");
  const char *source = __FILE__;
  if (given && *given) return given;
  /* A relative path would depend on where the program is run. */
  if (source[0] != '/') return "sbm";
  snprintf(path, capacity, "%.*s/../../../dist/api/cli/main.js", (int)(strrchr(source, '/') - source), source);
  return access(path, R_OK) == 0 ? path : "sbm";
}

static sbm_status start_child(sbm_device *device, const char *given) {
  char path[4096], cause[900];
  const char *command = given ? given : default_command(path, sizeof path);
  const size_t length = strlen(command);
  /* A script need not be executable. */
  const int is_script = length > 3 && strcmp(command + length - 3, ".js") == 0;
  const char *all_words[] = {"node", command, "serve", NULL};
  const char **words = is_script ? all_words : all_words + 1;
  int streams[3] = {-1, -1, -1};
  pid_t child = 0;

  int fault = open_pipe(&streams[0], &device->requests);
  if (!fault) fault = open_pipe(&device->replies, &streams[1]);
  if (!fault) fault = open_pipe(&device->complaints, &streams[2]);
  const int ours[] = {device->requests, device->replies, device->complaints};
  for (int i = 0; i < 3 && !fault; i++) fault = fcntl(ours[i], F_SETFL, O_NONBLOCK) == 0 ? 0 : errno;
  if (!fault) fault = spawn(&child, (char *const *)words, streams);
  device->spare_reader = streams[0];
  close_descriptor(&streams[1]);
  close_descriptor(&streams[2]);
  if (!fault) {
    device->child = child;
    return SBM_OK;
  }
  const char *hint = fault == ENOENT && !is_script ? "; set SBM_COMMAND to what `sbm bindings command` prints" : "";
  snprintf(cause, sizeof cause, "cannot start %.600s: %s%s", words[0], strerror(fault), hint);
  return abandon(device, SBM_ERR_START, cause);
}

/* Waits a little for a stream to be ready, and keeps the child's standard error from filling meanwhile. */
static sbm_status wait_for(sbm_device *device, int descriptor, short events, double stall_deadline) {
  struct pollfd watched[2] = {{descriptor, events, 0}, {device->complaints, POLLIN, 0}};
  /* Asked first: what a child wrote before it ended can still be read. */
  const int ended = has_ended(device, WNOHANG);
  /* After a signal it only looks, or frequent signals would keep it from ever noticing a stall. */
  for (int wait_ms = ended ? 0 : TICK_MS; poll(watched, 2, wait_ms) < 0; wait_ms = 0)
    if (errno != EINTR) return abandon(device, SBM_ERR_SYSTEM, strerror(errno));
  if (watched[1].revents) drain(device, &device->complaints, 1);
  if (watched[0].revents) return SBM_OK;
  if (ended) return died(device);
  return now() > stall_deadline ? abandon(device, SBM_ERR_TIMEOUT, "the simulator does not respond") : SBM_OK;
}

static void start_clock(sbm_device *device) { device->deadline = now() + device->timeout_seconds; }

static sbm_status check_deadline(sbm_device *device) {
  return now() > device->deadline ? abandon(device, SBM_ERR_TIMEOUT, "the simulator did not answer in time") : SBM_OK;
}

static sbm_status write_all(sbm_device *device, const void *start, size_t length) {
  const char *next = (const char *)start;
  double moved_at = now();
  sbm_status status = SBM_OK;
  while (length > 0 && !status && (status = check_deadline(device)) == SBM_OK) {
    const ssize_t written = write(device->requests, next, length < INT32_MAX ? length : INT32_MAX);
    if (written > 0) {
      next += written;
      length -= (size_t)written;
      moved_at = now();
    } else if (errno == EAGAIN) status = wait_for(device, device->requests, POLLOUT, moved_at + device->stall_seconds);
    else if (errno != EINTR) status = abandon(device, SBM_ERR_SYSTEM, strerror(errno));
  }
  return status;
}

static sbm_status read_all(sbm_device *device, void *start, size_t length, double stall_seconds) {
  char *next = (char *)start;
  double moved_at = now();
  sbm_status status = SBM_OK;
  while (length > 0 && !status && (status = check_deadline(device)) == SBM_OK) {
    const ssize_t got = read(device->replies, next, length < INT32_MAX ? length : INT32_MAX);
    if (got > 0) {
      next += got;
      length -= (size_t)got;
      moved_at = now();
    } else if (got == 0) status = died(device);
    else if (errno == EAGAIN) status = wait_for(device, device->replies, POLLIN, moved_at + stall_seconds);
    else if (errno != EINTR) status = abandon(device, SBM_ERR_SYSTEM, strerror(errno));
  }
  return status;
}

/* ---- Frames ---- */

static sbm_status malformed(sbm_device *device) {
  return abandon(device, SBM_ERR_PROTOCOL, "the simulator sent a malformed frame");
}

/* Whatever comes before the mark is stray output, and counts among the child's last words. */
static sbm_status find_start_mark(sbm_device *device) {
  for (size_t matched = 0; matched < MARK_BYTES;) {
    char byte;
    const sbm_status status = read_all(device, &byte, 1, HUGE_VAL);
    if (status) return status;
    if (byte != START_MARK[matched]) matched = 0;
    if (byte == START_MARK[matched]) matched++;
    else remember(device, &byte, 1);
  }
  return SBM_OK;
}

/* The caller frees frame->text, even after an error. */
static sbm_status read_frame(sbm_device *device, reply *frame) {
  uint32_t version, header[3];
  sbm_status status = find_start_mark(device);
  if (!status) status = read_all(device, &version, sizeof version, device->stall_seconds);
  if (status) return status;
  if (version != PROTOCOL_VERSION) {
    char cause[128];
    snprintf(cause, sizeof cause, "the simulator speaks protocol %lu, but this client speaks %u",
             (unsigned long)version, PROTOCOL_VERSION);
    return abandon(device, SBM_ERR_VERSION, cause);
  }
  if ((status = read_all(device, header, sizeof header, device->stall_seconds)) != SBM_OK) return status;
  const size_t text_length = header[1], data_length = header[2];
  if (text_length > MAX_REPLY_TEXT || data_length > MAX_DATA) return malformed(device);
  frame->type = header[0];
  frame->text = (char *)malloc(text_length + 1 + data_length + MARK_BYTES);
  if (!frame->text) return out_of_memory(device);
  char *data = frame->text + text_length + 1;
  frame->text[text_length] = '\0';
  frame->data.start = data;
  frame->data.length = data_length;
  status = read_all(device, frame->text, text_length, device->stall_seconds);
  if (!status) status = read_all(device, data, data_length + MARK_BYTES, device->stall_seconds);
  if (!status && memcmp(data + data_length, END_MARK, MARK_BYTES) != 0) return malformed(device);
  return status;
}

static sbm_status write_frame(sbm_device *device, uint32_t type, const char *text, const bytes *data, size_t count) {
  uint32_t header[4] = {PROTOCOL_VERSION, type, (uint32_t)strlen(text), 0};
  for (size_t i = 0; i < count; i++) header[3] += (uint32_t)data[i].length;
  sbm_status status = write_all(device, START_MARK, MARK_BYTES);
  if (!status) status = write_all(device, header, sizeof header);
  if (!status) status = write_all(device, text, header[2]);
  for (size_t i = 0; i < count && !status; i++) status = write_all(device, data[i].start, data[i].length);
  return status ? status : write_all(device, END_MARK, MARK_BYTES);
}

/* Reading beyond the end sets `start` to NULL, so a reader need check only once, at the end. */
static const char *take(bytes *data, size_t length) {
  const char *start = length <= data->length ? (const char *)data->start : NULL;
  data->start = start ? start + length : NULL;
  data->length = start ? data->length - length : 0;
  return start;
}

static void take_number(bytes *data, void *number, size_t length) {
  const char *start = take(data, length);
  if (start) memcpy(number, start, length);
  else memset(number, 0, length);
}

static uint32_t take_u32(bytes *data) {
  uint32_t number;
  take_number(data, &number, sizeof number);
  return number;
}

static const char *take_string(bytes *data) {
  const char *string = take(data, take_u32(data));
  const char *end = take(data, 1);
  if (end && *end == '\0') return string;
  take(data, SIZE_MAX);
  return "";
}

static sbm_status report_refusal(sbm_device *device, bytes data, sbm_error *error) {
  const uint32_t kind = take_u32(&data);
  const char *message = take_string(&data);
  if (!data.start || kind < SBM_ERR_INPUT || kind > SBM_ERR_PROTOCOL) return malformed(device);
  if (kind == SBM_ERR_PROTOCOL) return abandon(device, SBM_ERR_PROTOCOL, message);
  return report(error, (sbm_status)kind, "%s", message);
}

static int wants_to_stop(sbm_device *device, bytes progress) {
  uint64_t steps[2];
  take_number(&progress, steps, sizeof steps);
  return device->on_progress && device->on_progress(steps[0], steps[1], device->progress_context);
}

/* Reads up to the final reply. The caller frees frame->text, even after an error. */
static sbm_status read_reply(sbm_device *device, uint32_t expected, reply *frame, sbm_error *error) {
  int cancelled = 0;
  sbm_status status;
  while ((status = read_frame(device, frame)) == SBM_OK && frame->type == REPLY_PROGRESS) {
    if (!cancelled && (cancelled = wants_to_stop(device, frame->data)) != 0)
      status = write_frame(device, REQUEST_CANCEL, "{}", NULL, 0);
    if (status) return status;
    free(frame->text);
    frame->text = NULL;
  }
  if (status) return status;
  if (frame->type == REPLY_ERROR) return report_refusal(device, frame->data, error);
  if (frame->type != expected) return malformed(device);
  /* The job may have ended before the server heard. */
  return cancelled ? report(error, SBM_ERR_CANCELLED, "the job was cancelled") : succeed(error);
}

static sbm_status call(sbm_device *device, uint32_t type, const char *text, const bytes *data, size_t count,
                       reply *answer, sbm_error *error) {
  const sbm_status status = write_frame(device, type, text, data, count);
  return status ? status : read_reply(device, type == REQUEST_SOLVE ? REPLY_RESULT : REPLY_DONE, answer, error);
}

/* Every public call returns through this. */
static sbm_status conclude(const sbm_device *device, sbm_status status, sbm_error *error) {
  if (!device->fatal.status) return status;
  if (error) *error = device->fatal;
  return device->fatal.status;
}

/* ---- A request's JSON ---- */

/* After the first fault it takes no more, so a writer need check only once, at the end. */
typedef struct json {
  char *text;
  size_t length, capacity;
  sbm_status status;
  sbm_device *device;
  sbm_error *error;
} json;

static void put_bytes(json *out, const char *text, size_t length) {
  if (!out->status && length > MAX_REQUEST_TEXT - out->length)
    out->status = report(out->error, SBM_ERR_INPUT, "the labels and options are beyond the limit of 16 MiB");
  if (out->status) return;
  if (out->length + length >= out->capacity) {
    out->capacity = 2 * (out->length + length) + 1;
    char *larger = (char *)realloc(out->text, out->capacity);
    if (!larger) {
      out->status = out_of_memory(out->device);
      return;
    }
    out->text = larger;
  }
  memcpy(out->text + out->length, text, length);
  out->length += length;
  out->text[out->length] = '\0';
}

static void put(json *out, const char *text) { put_bytes(out, text, strlen(text)); }

static void refuse(json *out, const char *what, const char *why) {
  if (!out->status) out->status = report(out->error, SBM_ERR_INPUT, "%s %s", what, why);
}

static void put_string(json *out, const char *what, const char *text) {
  if (!text) refuse(out, what, "is NULL");
  put(out, "\"");
  for (; !out->status && *text; text++) {
    char escape[8];
    if ((unsigned char)*text >= ' ' && *text != '"' && *text != '\\') put_bytes(out, text, 1);
    else put_bytes(out, escape, (size_t)snprintf(escape, sizeof escape, "\\u%04x", (unsigned char)*text));
  }
  put(out, "\"");
}

static void put_number(json *out, const char *what, double number) {
  char digits[48];
  if (!isfinite(number)) refuse(out, what, "is not a finite number");
  snprintf(digits, sizeof digits, "%.17g", number);
  /* The program's locale may have another decimal mark. */
  const size_t whole = strspn(digits, "0123456789+-e");
  put_bytes(out, digits, whole);
  if (digits[whole]) put(out, ".");
  put(out, digits + whole + strcspn(digits + whole, "0123456789"));
}

static void put_options(json *out, const sbm_option *options) {
  put(out, "\"options\":{");
  for (const sbm_option *option = options; option && option->name; option++) {
    if (option != options) put(out, ",");
    put_string(out, "a name", option->name);
    put(out, ":");
    if (option->type == TYPE_NUMBER) put_number(out, option->name, option->number);
    else if (option->type == TYPE_JSON && option->text) put(out, option->text);
    else put_string(out, option->name, option->text);
  }
  put(out, "}");
}

enum { FIELDS, VALUES, PAIRS, ARRAY_COUNT };

/* Describes a problem that lies in memory, and lists the arrays that are to follow. */
static void put_arrays(json *out, const sbm_problem *problem, bytes arrays[ARRAY_COUNT]) {
  static const char *const kinds[] = {"mis", "clique", "maxcut", "qubo", "ising"};
  static const char *const types[] = {"float64", "float32", "uint8"};
  static const size_t widths[] = {sizeof(double), sizeof(float), sizeof(uint8_t)};
  const int sparse = problem->form == FORM_SPARSE;
  if ((unsigned)problem->kind > SBM_ISING || (unsigned)problem->form > FORM_SPARSE)
    refuse(out, "the problem", "is of no known kind");
  if (sparse ? problem->entries > 0 && !problem->pairs : !problem->values)
    refuse(out, sparse ? "the list of pairs" : "the matrix", "is NULL");
  if (out->status) return;

  /* In double, which no size can overflow. */
  const double size = (double)problem->size, entries = (double)problem->entries;
  const double values = sparse ? entries * sizeof(double) : size * size * (double)widths[problem->form];
  const double lengths[ARRAY_COUNT] = {problem->h ? size * sizeof(double) : 0, problem->values ? values : 0,
                                       sparse ? entries * 2 * sizeof(int32_t) : 0};
  const void *const starts[ARRAY_COUNT] = {problem->h, problem->values, problem->pairs};
  if (lengths[FIELDS] + lengths[VALUES] + lengths[PAIRS] > (double)MAX_DATA) {
    refuse(out, "the problem", "is beyond the limit of 2048 MiB");
    return;
  }
  for (int i = 0; i < ARRAY_COUNT; i++) {
    arrays[i].start = starts[i];
    arrays[i].length = (size_t)lengths[i];
  }

  put(out, "\"kind\":");
  put_string(out, "the kind", kinds[problem->kind]);
  put(out, ",\"size\":");
  put_number(out, "the size", size);
  put(out, sparse ? ",\"entries\":" : ",\"dense\":");
  if (sparse) put_number(out, "the number of entries", entries);
  else put_string(out, "the type", types[problem->form]);
  if (sparse && problem->values) put(out, ",\"weighted\":true");
  if (problem->h) put(out, ",\"h\":true");
  if (!problem->labels) return;
  put(out, ",\"labels\":[");
  for (size_t i = 0; i < problem->size && !out->status; i++) {
    if (i > 0) put(out, ",");
    put_string(out, "a label", problem->labels[i]);
  }
  put(out, "]");
}

static void put_problem(json *out, const sbm_problem *problem, bytes arrays[ARRAY_COUNT]) {
  put(out, "\"problem\":{");
  if (problem->form == FORM_FILE) {
    if (problem->h || problem->labels) refuse(out, "a problem file", "takes no h or labels");
    put(out, "\"file\":");
    put_string(out, "the path", problem->file);
  } else put_arrays(out, problem, arrays);
  put(out, ",");
  put_options(out, problem->options);
  put(out, "}");
}

/* ---- Results ---- */

static void read_runs(bytes *data, sbm_run *runs, const sbm_result *result, const int8_t *spins) {
  for (size_t i = 0; i < result->run_count; i++) {
    take_number(data, &runs[i].value, sizeof(double));
    runs[i].valid = take_u32(data) != 0;
    runs[i].violations = take_u32(data);
    runs[i].positions_hash = take_string(data);
    runs[i].spins = spins + i * result->size;
  }
}

static void read_timing(bytes *data, sbm_latency_part *parts, sbm_result *result) {
  sbm_cycles *cycles = &result->cycles;
  uint64_t *const counters[] = {&cycles->total, &cycles->per_step, &cycles->mac_active, &cycles->stalled};
  for (int i = 0; i < 4; i++) take_number(data, counters[i], sizeof(uint64_t));
  take_number(data, &cycles->mac_utilization, sizeof(double));
  take_number(data, &result->latency.total_ms, sizeof(double));
  for (size_t i = 0; i < result->latency.part_count; i++) {
    take_number(data, &parts[i].ms, sizeof(double));
    parts[i].name = take_string(data);
    parts[i].basis = take_string(data);
    parts[i].note = take_string(data);
  }
}

/* On success the result owns the frame's memory, into which its strings and spins point. */
static sbm_status read_result(sbm_device *device, reply *frame, sbm_result **out) {
  bytes data = frame->data;
  const size_t size = take_u32(&data), run_count = take_u32(&data), part_count = take_u32(&data);
  const size_t best = take_u32(&data);
  if (size == 0 || run_count == 0 || run_count > data.length / size || part_count > data.length || best > run_count)
    return malformed(device);

  sbm_result *result = (sbm_result *)calloc(1, sizeof *result);
  if (!result) return out_of_memory(device);
  const char **labels = (const char **)calloc(size, sizeof *labels);
  sbm_run *runs = (sbm_run *)calloc(run_count, sizeof *runs);
  sbm_latency_part *parts = (sbm_latency_part *)calloc(part_count + 1, sizeof *parts);
  result->size = size;
  result->labels = labels;
  result->run_count = run_count;
  result->runs = runs;
  result->latency.part_count = part_count;
  result->latency.parts = parts;
  if (!labels || !runs || !parts) {
    sbm_result_free(result);
    return out_of_memory(device);
  }

  const int8_t *spins = (const int8_t *)take(&data, run_count * size);
  for (size_t i = 0; i < size; i++) labels[i] = take_string(&data);
  read_runs(&data, runs, result, spins);
  read_timing(&data, parts, result);
  if (!data.start) {
    sbm_result_free(result);
    return malformed(device);
  }
  result->best = best ? &runs[best - 1] : NULL;
  result->json = frame->text;
  frame->text = NULL;
  *out = result;
  return SBM_OK;
}

void sbm_result_free(sbm_result *result) {
  if (!result) return;
  free((void *)result->labels);
  free((void *)result->runs);
  free((void *)result->latency.parts);
  free((void *)result->json);
  free(result);
}

/* ---- Options and problems ---- */

static sbm_option option_of(const char *name, int type, double number, const char *text) {
  const sbm_option option = {name, type, number, text};
  return option;
}

sbm_option sbm_number(const char *name, double value) { return option_of(name, TYPE_NUMBER, value, NULL); }
sbm_option sbm_text(const char *name, const char *value) { return option_of(name, TYPE_TEXT, 0, value); }
sbm_option sbm_json(const char *name, const char *text) { return option_of(name, TYPE_JSON, 0, text); }
sbm_option sbm_flag(const char *name, int value) { return sbm_json(name, value ? "true" : "false"); }
sbm_option sbm_end(void) { return sbm_text(NULL, NULL); }

static sbm_problem problem_of(int form, sbm_kind kind, size_t size, const void *values) {
  const sbm_problem problem = {NULL, NULL, NULL, form, kind, size, 0, values, NULL, NULL};
  return problem;
}

sbm_problem sbm_dense(sbm_kind kind, size_t size, const double *matrix) {
  return problem_of(FORM_FLOAT64, kind, size, matrix);
}

sbm_problem sbm_dense_float(sbm_kind kind, size_t size, const float *matrix) {
  return problem_of(FORM_FLOAT32, kind, size, matrix);
}

sbm_problem sbm_dense_bytes(sbm_kind kind, size_t size, const uint8_t *matrix) {
  return problem_of(FORM_UINT8, kind, size, matrix);
}

sbm_problem sbm_sparse(sbm_kind kind, size_t size, size_t entries, const int32_t *pairs, const double *weights) {
  sbm_problem problem = problem_of(FORM_SPARSE, kind, size, weights);
  problem.entries = entries;
  problem.pairs = pairs;
  return problem;
}

sbm_problem sbm_file(const char *path) {
  sbm_problem problem = problem_of(FORM_FILE, SBM_MIS, 0, NULL);
  problem.file = path;
  return problem;
}

/* ---- Devices ---- */

/* Within both the call's limit and the limit on a stall. */
static sbm_status greet(sbm_device *device, sbm_error *error) {
  reply hello = {0, NULL, {NULL, 0}};
  const double call_deadline = device->deadline, stall_deadline = now() + device->stall_seconds;
  if (stall_deadline < call_deadline) device->deadline = stall_deadline;
  const sbm_status status = read_reply(device, REPLY_HELLO, &hello, error);
  device->deadline = call_deadline;
  free(hello.text);
  return status;
}

sbm_status sbm_open(const sbm_launch *launch, const sbm_option *options, sbm_device **out, sbm_error *error) {
  if (!out) return report(error, SBM_ERR_INPUT, "sbm_open needs a place for the device");
  sbm_device *device = *out = (sbm_device *)calloc(1, sizeof *device);
  if (!device) return report(error, SBM_ERR_SYSTEM, "out of memory");
  device->wait_status = device->requests = device->replies = device->complaints = device->spare_reader = -1;
  device->stall_seconds = launch && launch->stall_seconds > 0 ? launch->stall_seconds : DEFAULT_STALL_SECONDS;
  device->timeout_seconds = launch && launch->timeout_seconds > 0 ? launch->timeout_seconds : HUGE_VAL;
  start_clock(device);

  json request = {NULL, 0, 0, SBM_OK, device, error};
  reply answer = {0, NULL, {NULL, 0}};
  put(&request, "{");
  put_options(&request, options);
  put(&request, "}");
  sbm_status status = request.status;
  if (!status) status = start_child(device, launch ? launch->command : NULL);
  if (!status) status = greet(device, error);
  if (!status) status = call(device, REQUEST_OPEN, request.text, NULL, 0, &answer, error);
  free(request.text);
  free(answer.text);
  if ((status = conclude(device, status, error)) == SBM_OK) return status;
  end_child(device);
  free(device);
  *out = NULL;
  return status;
}

sbm_status sbm_solve(sbm_device *device, const sbm_problem *problem, const sbm_option *options, sbm_result **result,
                     sbm_error *error) {
  if (result) *result = NULL;
  if (!device || !problem || !result)
    return report(error, SBM_ERR_INPUT, "sbm_solve needs a device, a problem and a place for the result");
  start_clock(device);
  json request = {NULL, 0, 0, device->fatal.status, device, error};
  bytes arrays[ARRAY_COUNT] = {{NULL, 0}, {NULL, 0}, {NULL, 0}};
  reply answer = {0, NULL, {NULL, 0}};
  put(&request, device->on_progress ? "{\"progress\":true," : "{");
  put_problem(&request, problem, arrays);
  put(&request, ",");
  put_options(&request, options);
  put(&request, "}");
  sbm_status status = request.status;
  if (!status) status = call(device, REQUEST_SOLVE, request.text, arrays, ARRAY_COUNT, &answer, error);
  if (!status) status = read_result(device, &answer, result);
  free(request.text);
  free(answer.text);
  return conclude(device, status, error);
}

void sbm_on_progress(sbm_device *device, sbm_progress_callback callback, void *context) {
  if (!device) return;
  device->on_progress = callback;
  device->progress_context = context;
}

sbm_status sbm_close(sbm_device *device, sbm_error *error) {
  reply answer = {0, NULL, {NULL, 0}};
  sbm_status status = succeed(error);
  if (!device) return status;
  start_clock(device);
  /* A fatal error has been reported already. */
  if (!device->fatal.status)
    status = conclude(device, call(device, REQUEST_CLOSE, "{}", NULL, 0, &answer, error), error);
  end_child(device);
  free(answer.text);
  free(device);
  return status;
}
