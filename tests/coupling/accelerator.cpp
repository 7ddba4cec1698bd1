#include <doctest/doctest.h>

#include <array>
#include <cmath>
#include <functional>
#include <limits>
#include <string>
#include <vector>

#include "sdhdg.h"

namespace {

using Vector = std::vector<double>;
using Map = std::function<double(int i, const Vector &x)>;

constexpr int never = 200;

struct Iteration {
  sdhdg_accelerator *accelerator = nullptr;
  Vector x;

  Iteration(int method, int size, double relaxation = 0.5, int depth = 30) : x(size) {
    REQUIRE(sdhdg_accelerator_create(&accelerator, method, size, relaxation, depth) == SDHDG_OK);
  }
  ~Iteration() { sdhdg_accelerator_destroy(&accelerator); }
  Iteration(const Iteration &) = delete;
  Iteration &operator=(const Iteration &) = delete;

  int try_update(const Vector &image, double *residual = nullptr) {
    return sdhdg_accelerator_update(accelerator, std::ssize(image), x.data(), image.data(),
                                    residual);
  }
  double update(const Map &map) {
    Vector image(x.size());
    for (int i = 0; i < std::ssize(x); ++i) image[i] = map(i, x);
    double residual = 0;
    REQUIRE(try_update(image, &residual) == SDHDG_OK);
    return residual;
  }
  /// The number of evaluations until the residual is below 1e-10, or `never`.
  int run(const Map &map) {
    int count = 1;
    while (update(map) > 1e-10 && count < never) ++count;
    return count;
  }
  void restart(int keep_history) const {
    REQUIRE(sdhdg_accelerator_restart(accelerator, keep_history) == SDHDG_OK);
  }
  [[nodiscard]] bool says(const char *fragment) const {
    return std::string(sdhdg_accelerator_last_error(accelerator)).find(fragment) !=
           std::string::npos;
  }
};

/// Has the fixed point x_i = unit (i + 1), and slopes from -10 to near 0, as an interface has.
Map stiff_map(double unit) {
  return [unit](int i, const Vector &x) {
    return unit * (i + 1) - 10.0 / ((i + 1) * (i + 1)) * (x[i] - unit * (i + 1));
  };
}

}  // namespace

TEST_CASE("relaxation mixes x and G(x), and the measure is |G(x) - x| / |G(x)|") {
  Iteration iteration(SDHDG_RELAXATION, 2, 0.25);
  iteration.x = {3, 2};
  double residual = 0;
  REQUIRE(iteration.try_update({3, 4}, &residual) == SDHDG_OK);
  CHECK(iteration.x == Vector{3, 2.5});
  CHECK(residual == doctest::Approx(0.4));
  REQUIRE(iteration.try_update({0, 0}, &residual) == SDHDG_OK);
  CHECK(iteration.x == Vector{2.25, 1.875});
  CHECK(residual == 1);
}

TEST_CASE("Aitken's second update solves a map with one slope") {
  for (const double slope : {-1e4, 0.99, 3.0}) {
    Iteration iteration(SDHDG_AITKEN, 3);
    const Map map = [slope](int i, const Vector &x) { return i + slope * (x[i] - i); };
    CHECK(iteration.run(map) == 3);
    CHECK(iteration.x[2] == doctest::Approx(2).epsilon(1e-10));
  }
}

TEST_CASE("Anderson solves a linear map in one update for each distinct slope") {
  // With much steeper slopes, round-off costs an update or two more.
  constexpr std::array slopes = {-3.0, -1.5, -0.5, 0.5};
  Iteration iteration(SDHDG_ANDERSON, 40);
  const Map map = [&](int i, const Vector &x) { return i + slopes[i % 4] * (x[i] - i); };
  CHECK(iteration.run(map) == 2 + std::ssize(slopes));
}

TEST_CASE("both converge where the plain iteration diverges, and alike in any units") {
  CHECK(Iteration(SDHDG_RELAXATION, 50, 1).run(stiff_map(1)) == never);
  for (const int method : {SDHDG_AITKEN, SDHDG_ANDERSON}) {
    const int count = Iteration(method, 50).run(stiff_map(1));
    CHECK(count <= (method == SDHDG_AITKEN ? 60 : 15));
    for (const double unit : {0x1p-700, 0x1p700}) {
      Iteration iteration(method, 50);
      CHECK(iteration.run(stiff_map(unit)) == count);
      CHECK(iteration.x[0] / unit == doctest::Approx(1).epsilon(1e-8));
    }
  }
}

TEST_CASE("a nonlinear map converges, and stays converged when the host goes on") {
  const Map map = [](int i, const Vector &x) { return 3 * std::cos(x[i]) + 0.1 * x[(i + 1) % 3]; };
  for (const int method : {SDHDG_AITKEN, SDHDG_ANDERSON}) {
    Iteration iteration(method, 3, 0.3);
    iteration.x = {0.8, 1, 1.5};
    CHECK(iteration.run(map) < 25);
    for (int i = 0; i < 50; ++i) CHECK(iteration.update(map) < 1e-10);
  }
}

TEST_CASE("a restart keeps or forgets the slope") {
  for (const int method : {SDHDG_AITKEN, SDHDG_ANDERSON}) {
    const auto toward = [](double target) -> Map {
      return [target](int i, const Vector &x) { return target - 5 * (x[i] - target); };
    };
    Iteration iteration(method, 4);
    CHECK(iteration.run(toward(1)) == 3);
    iteration.restart(1);
    CHECK(iteration.run(toward(2)) == 2);
    iteration.restart(0);
    CHECK(iteration.run(toward(3)) == 3);
  }
}

TEST_CASE("a refused update changes neither x nor the history") {
  constexpr double largest = std::numeric_limits<double>::max();
  Iteration undisturbed(SDHDG_ANDERSON, 2), iteration(SDHDG_ANDERSON, 2);
  for (int i = 0; i < 3; ++i) {
    undisturbed.update(stiff_map(1));
    iteration.update(stiff_map(1));
    CHECK(iteration.try_update({1, std::nan("")}) == SDHDG_ERROR_DATA);
    CHECK(iteration.says("image holds nan"));
    CHECK(iteration.try_update({largest, largest}) == SDHDG_ERROR_DATA);
    CHECK(iteration.says("overflows"));
    CHECK(iteration.try_update({1, 2, 3}) == SDHDG_ERROR_ARGUMENT);
    CHECK(iteration.says("made for 2"));
    CHECK(iteration.try_update(iteration.x) == SDHDG_ERROR_ARGUMENT);
    CHECK(iteration.says("one array"));
    CHECK(iteration.x == undisturbed.x);
  }
}

TEST_CASE("an accelerator with bad settings is not made") {
  sdhdg_accelerator *made = nullptr;
  CHECK(sdhdg_accelerator_create(&made, 0, 1, 0.5, 1) == SDHDG_ERROR_ARGUMENT);
  CHECK(sdhdg_accelerator_create(&made, SDHDG_AITKEN, 0, 0.5, 1) == SDHDG_ERROR_ARGUMENT);
  CHECK(sdhdg_accelerator_create(&made, SDHDG_AITKEN, 1, 0, 1) == SDHDG_ERROR_ARGUMENT);
  CHECK(sdhdg_accelerator_create(&made, SDHDG_AITKEN, 1, std::nan(""), 1) == SDHDG_ERROR_ARGUMENT);
  CHECK(sdhdg_accelerator_create(&made, SDHDG_ANDERSON, 1, 0.5, 0) == SDHDG_ERROR_ARGUMENT);
  CHECK(sdhdg_accelerator_create(&made, SDHDG_ANDERSON, 1LL << 40, 0.5, 1) == SDHDG_ERROR_LIMIT);
  CHECK(made == nullptr);
  CHECK(std::string(sdhdg_accelerator_last_error(made)).find("depth") != std::string::npos);
  CHECK(sdhdg_accelerator_destroy(&made) == SDHDG_OK);
}
