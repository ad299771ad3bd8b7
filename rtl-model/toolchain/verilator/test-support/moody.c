#include <signal.h>
#include <stdlib.h>
#include <unistd.h>

int own_id(void) { return getpid(); }

void misbehave(int exits) {
  if (exits) exit(0);
  raise(SIGSEGV);
}
