#include <doctest/doctest.h>

#include <cstdlib>

namespace {

bool finished = false;

// A Fortran STOP inside MUMPS ends the process with status 0, which would pass for success.
void fail_unless_finished() {
  if (!finished) std::_Exit(EXIT_FAILURE);
}

}  // namespace

int main(int argc, char **argv) {
  if (std::atexit(fail_unless_finished) != 0) return EXIT_FAILURE;
  const int status = doctest::Context(argc, argv).run();
  finished = true;
  return status;
}
