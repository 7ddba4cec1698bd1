// What the host's process shares with the library is left as it was.
#include <dlfcn.h>

#include <cfenv>
#include <clocale>
#include <csignal>
#include <cstdlib>
#include <limits>
#include <locale>

#include "host/pond.hpp"

using namespace support;

namespace {

// A whole life of a solver, large enough for METIS, with threads and a refusal.
std::vector<double> live() {
  Handle handle;
  handle.set_option("threads", "2");
  handle.set_option("penalty", "62.5");
  set_pond(handle, simplex_mesh("square_624.msh"));
  handle.solve();
  handle.set(SDHDG_MOBILITY, SDHDG_ALL, 0.25);
  handle.solve();
  const double bad = std::numeric_limits<double>::signaling_NaN();
  CHECK(sdhdg_set_constant(handle, SDHDG_SOURCE, SDHDG_ALL, 1, &bad) == SDHDG_ERROR_DATA);
  return handle.face_flux();
}

void on_signal(int /*signal*/, siginfo_t * /*information*/, void * /*context*/) {}

struct DecimalComma : std::numpunct<char> {
  [[nodiscard]] char do_decimal_point() const override { return ','; }
  [[nodiscard]] char do_thousands_sep() const override { return '.'; }
  [[nodiscard]] std::string do_grouping() const override { return "\3"; }
};

}  // namespace

TEST_CASE("the host's rounding mode, traps and flags neither change nor matter") {
  const std::vector<double> expected = live();
  const int traps = FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW;
  std::feclearexcept(FE_ALL_EXCEPT);
  std::fesetround(FE_UPWARD);
  feenableexcept(traps);
  const int trapping = fegetexcept();  // not every processor can trap
  const std::vector<double> found = live();
  const int rounding_after = std::fegetround();
  const int trapping_after = fegetexcept();
  std::fesetenv(FE_DFL_ENV);
  CHECK(rounding_after == FE_UPWARD);
  CHECK(trapping_after == trapping);
  CHECK(found == expected);

  Handle handle;
  set_pond(handle);
  std::feclearexcept(FE_ALL_EXCEPT);
  std::feraiseexcept(FE_DIVBYZERO);
  handle.solve();
  CHECK(std::fetestexcept(FE_ALL_EXCEPT) == FE_DIVBYZERO);
}

TEST_CASE("a callback's floating-point environment does not leak into the solve") {
  Handle handle;
  set_pond(handle);
  handle.set_scalar_field(SDHDG_BC_OUTLET_PRESSURE, tag::stokes_top,
                          [](const Point &) { return 2.0; });
  handle.solve();
  const std::vector<double> expected = handle.face_flux();

  set_pond(handle);
  handle.set_scalar_field(SDHDG_BC_OUTLET_PRESSURE, tag::stokes_top, [](const Point &) {
    std::fesetround(FE_DOWNWARD);
    return 2.0;
  });
  handle.solve();
  CHECK(std::fegetround() == FE_TONEAREST);
  CHECK(handle.face_flux() == expected);
}

TEST_CASE("signal handlers keep their flags and masks") {
  const std::array signals{SIGTERM, SIGABRT, SIGINT, SIGFPE, SIGPIPE, SIGUSR1};
  struct sigaction ours {};
  ours.sa_sigaction = on_signal;
  ours.sa_flags = SA_SIGINFO | SA_RESTART;
  sigaddset(&ours.sa_mask, SIGUSR2);
  std::array<struct sigaction, NSIG> original{};
  for (const int signal : signals) sigaction(signal, &ours, &original[signal]);

  live();

  for (const int signal : signals) {
    CAPTURE(signal);
    struct sigaction found {};
    sigaction(signal, &original[signal], &found);
    CHECK((found.sa_sigaction == on_signal));
    CHECK((found.sa_flags & (SA_SIGINFO | SA_RESTART | SA_RESETHAND | SA_NODEFER)) ==
          ours.sa_flags);
    CHECK(sigismember(&found.sa_mask, SIGUSR2) == 1);
  }
  sigset_t blocked;
  pthread_sigmask(SIG_BLOCK, nullptr, &blocked);
  CHECK(sigisemptyset(&blocked) == 1);
}

TEST_CASE("rand() goes on where it was, and its state does not matter") {
  const std::vector<double> expected = live();
  std::srand(7);
  const std::array draws{std::rand(), std::rand(), std::rand()};
  std::srand(7);
  CHECK(std::rand() == draws[0]);
  CHECK(live() == expected);
  CHECK(std::rand() == draws[1]);
  CHECK(std::rand() == draws[2]);
}

TEST_CASE("the host's locale neither changes nor matters") {
  const std::vector<double> expected = live();
  REQUIRE(std::setlocale(LC_ALL, "C.UTF-8") != nullptr);
  const std::locale comma(std::locale::classic(), new DecimalComma);
  Handle handle;
  set_pond(handle);
  std::locale::global(comma);
  const std::string name = std::setlocale(LC_ALL, nullptr);

  CHECK(live() == expected);
  const double negative = -1234.5;
  handle.expect(sdhdg_set_constant(handle, SDHDG_VISCOSITY, SDHDG_ALL, 1, &negative),
                SDHDG_ERROR_DATA, "-1234.5");
  CHECK(std::setlocale(LC_ALL, nullptr) == name);
  CHECK((std::locale::global(std::locale::classic()) == comma));
}

TEST_CASE("OpenBLAS keeps the host's thread count, in callbacks too") {
  const auto set = reinterpret_cast<void (*)(int)>(dlsym(RTLD_DEFAULT, "openblas_set_num_threads"));
  const auto get = reinterpret_cast<int (*)()>(dlsym(RTLD_DEFAULT, "openblas_get_num_threads"));
  if (set == nullptr || get == nullptr) return;  // another BLAS
  const int original = get();
  set(3);
  const int count = get();  // 1 in a serial OpenBLAS
  live();
  CHECK(get() == count);

  Handle handle;
  set_pond(handle);
  int seen = 0;
  handle.set_scalar_field(SDHDG_SOURCE, SDHDG_ALL, [&](const Point &) { return seen = get(); });
  handle.solve();
  CHECK(seen == count);
  set(original);
}
