// Which solver runs, and what the host is told of it.
#include <doctest/doctest.h>

#include <algorithm>

#include "iterative/log.hpp"
#include "iterative/stream.hpp"

using namespace support;

namespace {

/// With 11 cubes across it is just large enough for `auto` to iterate.
struct Site : Handle {
  explicit Site(int across, const char *solver = "auto", const Stream &given = {})
      : Handle(given.place(box(Cells::tetrahedra, across))), stream(given) {
    set_option("solver", solver);
    stream.set_on(*this);
  }
  bool iterates() {
    solve();
    return statistic("iterative") == 1;
  }
  [[nodiscard]] std::vector<char> snapshot() const {
    sdhdg_index size = 0;
    ok(sdhdg_get_snapshot_size(*this, &size));
    std::vector<char> bytes(size);
    ok(sdhdg_save_snapshot(*this, size, bytes.data()));
    return bytes;
  }

  Stream stream;
};

constexpr int large = 11;

}  // namespace

TEST_CASE("auto stays direct for small problems, in 2D, in time steps, and with factor options") {
  CHECK_FALSE(Site(4).iterates());
  // Here a host that went on to loop would lose a third of a factorization.
  Site middling(9);
  CHECK_FALSE(middling.iterates());
  CHECK(middling.statistic("unknowns") > 60'000);

  Handle plane(box(Cells::triangles, 80));
  set_stirred(plane);
  plane.solve();
  CHECK(plane.statistic("unknowns") > 60'000);
  CHECK(plane.statistic("iterative") == 0);

  Site single(large);
  single.set_option("factor_precision", "single");
  CHECK_FALSE(single.iterates());

  Site stepping(large);
  take_step(stepping, 10);
  CHECK(stepping.statistic("iterative") == 0);

  plane.expect(sdhdg_set_option(plane, "solver", "gmres"), SDHDG_ERROR_ARGUMENT,
               "'auto' or 'direct' or 'iterative'");
}

TEST_CASE("auto iterates while the coefficients change, and factors once they are used again") {
  Site site(large);
  site.estimate_memory();
  CHECK(site.iterates());
  CHECK(site.statistic("analyses") == 1);
  site.stream.set_permeability(site, 2);
  CHECK(site.iterates());
  const std::vector<char> before_the_loop = site.snapshot();
  site.set(SDHDG_BC_PRESSURE, tag::darcy_bottom, -20);
  CHECK_FALSE(site.iterates());
  const std::vector<double> flux = site.face_flux();
  const double factorizations = site.statistic("factorizations");
  CHECK_FALSE(site.iterates());
  CHECK(site.statistic("factorizations") == factorizations);
  site.stream.set_permeability(site, 3);
  CHECK_FALSE(site.iterates());

  // A restart chooses as the run did.
  Site restarted(large);
  restarted.stream.set_permeability(restarted, 2);
  restarted.ok(sdhdg_load_snapshot(restarted, std::ssize(before_the_loop), before_the_loop.data()));
  restarted.set(SDHDG_BC_PRESSURE, tag::darcy_bottom, -20);
  CHECK_FALSE(restarted.iterates());
  CHECK(restarted.face_flux() == flux);
}

TEST_CASE("auto stops a slow iteration once it has cost as much as the factors") {
  // It would converge in about 220 iterations. Higher hills make the incomplete factors unstable.
  Site site(large, "auto", {.anisotropy = 1e4, .hills = 0.02});
  Log log(site);
  CHECK_FALSE(site.iterates());
  CHECK(log.mentions("the residual falls too slowly"));
  CHECK(log.iterations > 30);
  CHECK(log.iterations < 130);  // the factors cost as much as about 110
  CHECK(site.statistic("mass_balance") < 1e-12);

  // Told to iterate, it is still at it after as many iterations.
  Site patient(large, "iterative", site.stream);
  Log longer(patient);
  longer.cancel_at = log.iterations + 3;
  CHECK(sdhdg_solve(patient) == SDHDG_ERROR_CANCELLED);
}

TEST_CASE("after a fallback that did not fit in memory_limit, other coefficients are iterated") {
  const Stream hard = {.anisotropy = 1e8, .hills = 0.2};
  const double direct = Site(6, "direct", hard).estimate_memory();
  Site site(6, "iterative", hard);
  site.set_option("memory_limit", std::to_string(0.98 * direct));
  site.expect(sdhdg_solve(site), SDHDG_ERROR_MEMORY, "the iterative solver did not serve");
  Stream{}.set_permeability(site);
  CHECK(site.iterates());
}

TEST_CASE("the response is the same by either solver, and auto takes the factors for it") {
  const auto respond = [](Site &site) {
    site.solve();
    const sdhdg_index count = site.facet_count(tag::darcy_bottom);
    std::vector<double> matrix(count * count);
    site.ok(sdhdg_get_response(site, tag::darcy_bottom, count, matrix.data()));
    return matrix;
  };
  Site direct(2, "direct");
  Site iterative(2, "iterative");
  CHECK(relative_difference(respond(iterative), respond(direct)) < 1e-11);

  Site site(large);
  REQUIRE(site.iterates());
  const sdhdg_index count = site.facet_count(tag::darcy_bottom);
  const std::vector<double> change(count, 1);
  std::vector<double> flux(count);
  site.ok(sdhdg_apply_response(site, tag::darcy_bottom, count, change.data(), flux.data()));
  CHECK(site.statistic("factorizations") == 2);
  CHECK_FALSE(site.iterates());
  CHECK(site.statistic("factorizations") == 2);
}

TEST_CASE("auto goes on iterating where the factors would pass memory_limit") {
  const double direct = Site(large, "direct").estimate_memory();
  Site site(large);
  REQUIRE(site.estimate_memory() < 0.9 * direct);
  site.set_option("memory_limit", std::to_string(0.95 * direct));
  CHECK(site.iterates());
  CHECK(site.iterates());
  site.set_option("memory_limit", "1e6");
  site.expect(sdhdg_solve(site), SDHDG_ERROR_MEMORY, "memory_limit");
}

TEST_CASE("the option can change between solves, and no solve depends on those before it") {
  Site site(4, "iterative");
  REQUIRE(site.iterates());
  const std::vector<double> flux = site.face_flux();
  site.stream.set_permeability(site, 5);
  site.solve();
  site.stream.set_permeability(site);
  site.solve();
  CHECK(site.face_flux() == flux);
  site.solve();
  CHECK(site.statistic("factorizations") == 3);
  CHECK(site.face_flux() == flux);
  site.set_option("solver", "direct");
  CHECK_FALSE(site.iterates());
  site.set_option("solver", "iterative");
  CHECK(site.iterates());
  CHECK(site.face_flux() == flux);
}

TEST_CASE("iterations are reported as progress, and can be cancelled") {
  Site site(4, "iterative");
  Log log(site);
  site.solve();
  CHECK(log.iterations == site.statistic("iterations"));
  CHECK(std::ranges::is_sorted(log.fractions));
  const std::vector<double> flux = site.face_flux();

  log.cancel_at = log.iterations + 4;
  site.set(SDHDG_BC_PRESSURE, tag::darcy_bottom, -20);
  CHECK(sdhdg_solve(site) == SDHDG_ERROR_CANCELLED);
  CHECK(site.face_flux() == flux);
  site.set(SDHDG_BC_PRESSURE, tag::darcy_bottom, -10);
  site.solve();
  CHECK(site.face_flux() == flux);
}

TEST_CASE("at k = 4 the iterations stay few, and auto counts their greater cost") {
  Handle handle(simplex_mesh("cube_2741.msh"));
  handle.set_option("order", "4");
  set_stirred(handle);
  // Iterating takes a third of the direct solver's time here, which a loop would lose.
  handle.set_option("solver", "auto");
  const double chosen = handle.estimate_memory();
  handle.set_option("solver", "iterative");
  CHECK(chosen > 1.5 * handle.estimate_memory());
  handle.solve();
  CHECK(handle.statistic("iterative") == 1);
  CHECK(handle.statistic("iterations") <= 35);
}
