/**
 * The C++ round the verilated design, and what it says and hears. All numbers are 32-bit words.
 *
 * A request: operation, reset, two arguments, the count and numbers of the signals that end a run, every input, and a
 * register's new value. A reply: the bytes that follow, a status, the edges counted, each clock's edges, every observed
 * signal, and then a memory's rows or a message. Descriptors 3 and 4 carry them, so users' code may print what it likes.
 */

export const OPERATIONS = { run: 0, read: 1, deposit: 2, end: 3 } as const;

/** After `paused` the run is simply asked for again. After the last three the program has ended. */
export const STATUS = { done: 0, paused: 1, stopped: 2, finished: 3, fatal: 4, crashed: 5 } as const;

const MOST_UNTIL = 8;
export const REQUEST_HEADER = 5 + MOST_UNTIL;

/** A run reports back this often, so that a slow one is told from one that hangs. */
const PAUSE_MS = 50;

export const [MODEL, HOOKS_FILE, PORTS_FILE, MAIN_FILE] = ["Vsbm", "sbm-hooks.h", "sbm-ports.h", "sbm-main.cpp"];

/** Included before everything, Verilator's own library too. */
export const HOOKS = `\
#define VL_USER_FINISH
#define VL_USER_STOP
#define VL_USER_FATAL
#define VL_PRINTF sbm_printf
int sbm_printf(const char* format, ...);
`;

const enumOf = (values: object): string =>
  Object.entries(values)
    .map(([name, value]) => `SBM_${name.toUpperCase()} = ${value}`)
    .join(", ");

/** Arguments: the parent's process id, 1 to ignore checks, the main period in ps, and each clock's period and first edge in ticks. */
export const MAIN = String.raw`#include <fcntl.h>
#include <signal.h>
#include <unistd.h>
#ifdef __linux__
#include <sys/prctl.h>
#endif
#include <cerrno>
#include <chrono>
#include <cmath>
#include <cstdarg>
#include <thread>
#include "${MODEL}.h"
#include "${PORTS_FILE}"

namespace {
enum { ${enumOf(OPERATIONS)} };
enum { ${enumOf(STATUS)} };
enum { REQUESTS = 3, REPLIES = 4, LIFELINE = 5 };

struct Port { void* data; size_t bytes; };
struct Clock { CData* level; uint64_t period, due; uint32_t edges; };

VerilatedContext* context;
${MODEL}* top;
std::vector<Port> inputs, observed;
std::vector<Clock> clocks;
bool ignoresChecks, hasStopped;
uint32_t counted;
/** What a failed check has printed. */
std::string complaint;
/** In Verilator's units. */
long double lastEdge, tickTime;

template <class Call> void transfer(Call call, int descriptor, char* data, size_t bytes) {
  while (bytes > 0) {
    ssize_t moved = call(descriptor, data, bytes);
    if (moved < 0 && errno == EINTR) continue;
    if (moved <= 0) _exit(0);
    data += moved, bytes -= moved;
  }
}

void reply(uint32_t status, const char* rest, size_t bytes) {
  static std::string all;
  uint32_t head[] = {0, status, counted};
  all.assign(reinterpret_cast<char*>(head), sizeof head);
  for (Clock& clock : clocks) all.append(reinterpret_cast<char*>(&clock.edges), 4);
  for (Port& port : observed) all.append(static_cast<char*>(port.data), port.bytes);
  all.append(rest, bytes);
  head[0] = all.size() - 4;
  memcpy(&all[0], head, 4);
  transfer(write, REPLIES, &all[0], all.size());
}

[[noreturn]] void leave(uint32_t status, const std::string& message) {
  fflush(nullptr);
  // What went wrong first is the cause.
  if (hasStopped) reply(SBM_FATAL, complaint.data(), complaint.size());
  else reply(status, message.data(), message.size());
  _exit(1);
}

void onCrash(int number) {
  const char* name = strsignal(number);
  reply(SBM_CRASHED, name, strlen(name));
  _exit(1);
}

std::string placeOf(const char* file, int line) {
  return file && *file ? std::string(file) + ":" + std::to_string(line) + ": " : "";
}

/** Lets the delays in users' code run until just before a time. */
void passTime(long double time) {
  uint64_t end = std::max<uint64_t>(time + 0.5, context->time());
  while (top->eventsPending() && top->nextTimeSlot() < end) {
    context->time(top->nextTimeSlot());
    top->eval();
  }
  context->time(end);
}

uint64_t ticksToEdge() {
  uint64_t least = UINT64_MAX;
  for (Clock& clock : clocks) least = std::min(least, clock.due);
  return least;
}

/** Goes through the next edge and on to just before the one after. Returns which clocks rose. */
uint32_t instant() {
  uint64_t ticks = ticksToEdge();
  uint32_t mask = 0;
  for (size_t k = 0; k < clocks.size(); k++) {
    if ((clocks[k].due -= ticks) > 0) continue;
    clocks[k].due = clocks[k].period, *clocks[k].level = 1;
    mask |= 1u << k;
  }
  lastEdge += ticks * tickTime;
  top->eval();
  long double gap = ticksToEdge() * tickTime;
  passTime(lastEdge + gap / 2);
  for (Clock& clock : clocks) *clock.level = 0;
  top->eval();
  passTime(lastEdge + gap);
  return mask;
}

uint32_t run(uint32_t limit, uint32_t countedClocks, uint32_t untilCount, const uint32_t* until) {
  auto pause = std::chrono::steady_clock::now() + std::chrono::milliseconds(${PAUSE_MS});
  while (counted < limit && !hasStopped) {
    for (uint32_t k = 0; k < untilCount; k++) if (*static_cast<IData*>(observed[until[k]].data)) return SBM_DONE;
    uint32_t mask = instant();
    if (hasStopped) break;
    for (size_t k = 0; k < clocks.size(); k++) clocks[k].edges += mask >> k & 1;
    if (mask & countedClocks) counted++;
    if (counted < limit && std::chrono::steady_clock::now() > pause) return SBM_PAUSED;
  }
  return SBM_DONE;
}

void serve(uint32_t place, uint32_t row) {
  top->place = place, top->row = row;
  for (CData level : {1, 0}) top->service = level, top->eval();
}

/** Even if this process is stopped, or its simulation hangs. */
void endWith(pid_t parent) {
#ifdef __linux__
  prctl(PR_SET_PDEATHSIG, SIGKILL);
#endif
  if (getppid() != parent) _exit(0);
  for (int descriptor : {REQUESTS, REPLIES, LIFELINE}) fcntl(descriptor, F_SETFD, FD_CLOEXEC);
  std::thread([] {
    char byte;
    while (read(LIFELINE, &byte, 1) < 0 && errno == EINTR) {}
    kill(-getpid(), SIGKILL);
  }).detach();
}
}  // namespace

int sbm_printf(const char* format, ...) {
  va_list arguments;
  char* text;
  va_start(arguments, format);
  int length = vasprintf(&text, format, arguments);
  va_end(arguments);
  if (length < 0) return length;
  bool isComplaint = (strstr(text, "] %Error: ") || strstr(text, "] %Fatal: ")) && strstr(text, "Assertion failed in");
  if (!isComplaint) fputs(text, stdout);
  else if (!hasStopped) complaint = text;
  free(text);
  return length;
}

void vl_stop(const char* file, int line, const char*) {
  if (ignoresChecks || hasStopped) return;
  if (complaint.empty()) complaint = placeOf(file, line) + "$stop was called";
  hasStopped = true;
}

void vl_finish(const char* file, int line, const char*) {
  if (!ignoresChecks) leave(SBM_FINISHED, placeOf(file, line) + "$finish was called");
}

void vl_fatal(const char* file, int line, const char*, const char* message) {
  leave(SBM_FATAL, placeOf(file, line) + message);
}

int main(int, char** arguments) {
  endWith(atoi(arguments[1]));
  for (int number : {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGABRT}) signal(number, onCrash);
  setvbuf(stdout, nullptr, _IOLBF, 0);
  ignoresChecks = atoi(arguments[2]);
  context = new VerilatedContext;
  context->threads(1);
  context->randSeed(1);
  context->assertOn(!ignoresChecks);
  context->commandArgs(1, arguments);
  top = new ${MODEL}(context);

  char** next = arguments + 4;
#define CLOCK(name) clocks.push_back({&top->name, strtoull(next[0], nullptr, 10), strtoull(next[1], nullptr, 10), 0}), next += 2;
#define INPUT(name) inputs.push_back({&top->name, sizeof top->name});
#define OUTPUT(name) observed.push_back({&top->name, sizeof top->name});
  CLOCKS(CLOCK) INPUTS(INPUT) OBSERVED(OUTPUT)
  tickTime = atof(arguments[3]) * std::pow(10.0L, -12 - context->timeprecision()) / clocks[0].period;
  inputs.push_back({&top->given, sizeof top->given});
  size_t bytes = ${4 * REQUEST_HEADER};
  for (Port& port : inputs) bytes += port.bytes;
  std::vector<uint32_t> request(bytes / 4);

  for (bool isFirst = true;; isFirst = false) {
    transfer(read, REQUESTS, reinterpret_cast<char*>(request.data()), bytes);
    bool hasChanged = isFirst || top->rst != request[1];
    top->rst = request[1];
    char* value = reinterpret_cast<char*>(&request[${REQUEST_HEADER}]);
    for (Port& port : inputs) {
      hasChanged |= memcmp(port.data, value, port.bytes) != 0;
      memcpy(port.data, value, port.bytes);
      value += port.bytes;
    }
    counted = 0;
    for (Clock& clock : clocks) clock.edges = 0;
    if (hasChanged) top->eval();
    if (isFirst) top->wake = 1, top->eval(), passTime(ticksToEdge() * tickTime);

    uint32_t status = SBM_DONE;
    std::string rest;
    if (request[0] == SBM_RUN) status = run(request[2], request[3], request[4], &request[5]);
    if (request[0] == SBM_DEPOSIT) serve(request[2], 0);
    for (uint32_t row = 0; request[0] == SBM_READ && row < request[4]; row++) {
      serve(request[2], request[3] + row);
      rest.append(reinterpret_cast<char*>(&top->found), sizeof top->found);
    }
    if (request[0] == SBM_END) top->final(), leave(SBM_DONE, "");
    if (hasStopped) status = SBM_STOPPED, rest = complaint;
    hasStopped = false, complaint.clear();
    fflush(stdout);
    reply(status, rest.data(), rest.size());
  }
}
`;
