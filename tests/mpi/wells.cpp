// Bores and lakes give the sequential answer, however the cells are dealt out.
#include <doctest/doctest.h>

#include <numeric>

#include "lakes/pond.hpp"
#include "spread.hpp"
#include "wells/site.hpp"

using namespace lakes;
using namespace wells;

TEST_CASE("bores under a lake, steady and then in steps") {
  const auto run = [](Handle &handle) {
    const int up = handle.dim() - 1;
    Pond{}.set_on(handle);
    handle.set_option("time_scheme", "bdf2");
    handle.set_scalar_field(SDHDG_PERMEABILITY, SDHDG_ALL, [=](const Point &p) {
      return (p[up] < 347 ? 1e-11 : 1e-13) * (p[0] < 100 ? 1 : 5);
    });
    handle.set(SDHDG_STORAGE, SDHDG_ALL, 1e-7);
    handle.set_scalar_field(SDHDG_RAIN, lid, [](const Point &p) { return 1e-10 * p[0]; });
    // The first lies in a face between cells, and the second is slanted, with a ring.
    drill(handle, up == 1 ? std::vector<Point>{{100, 346.5, 0}}
                          : std::vector<Point>{{100, 60, 347.6}, {100, 60, 346}});
    drill(handle,
          up == 1 ? std::vector<Point>{{30, 346.4, 0}}
                  : std::vector<Point>{{97, 140, 347.5}, {102, 143, 346.2}},
          up == 1 ? 0 : -4, 2);
    handle.ok(sdhdg_set_well_pressure(handle, 2, 1e3));
    handle.solve();
    for (const double size : {1e4, 2e4}) step(handle, size);
    return std::array{stage_of(handle) - Pond::head_below, bore_pressure(handle),
                      bore_rate(handle, 2), budget(handle, SDHDG_BUDGET_LAKE_STORAGE),
                      budget(handle, SDHDG_BUDGET_RAIN)};
  };
  for (const Cells cells : {Cells::quadrilaterals, Cells::hexahedra}) {
    const TestMesh mesh = Pond::place(box(cells, dim_of(cells) == 2 ? 4 : 2, 4));
    Handle sequential(mesh);
    const auto expected = run(sequential);
    for (const Dealing dealing : all_dealings) {
      INFO(std::string(name_of(cells)), " dealing ", static_cast<int>(dealing));
      Spread spread(mesh, 2, dealing);
      const auto found = run(spread);
      for (std::size_t i = 0; i < found.size(); ++i) CHECK(error_of(found[i], expected[i]) < 1e-9);
      CHECK(spread.difference(sequential) < 1e-8);
      std::vector<double> rates(spread.cell_count());
      spread.ok(sdhdg_get_well_cell_rates(spread, 1, std::ssize(rates), rates.data()));
      double sum = std::accumulate(rates.begin(), rates.end(), 0.0);
      MPI_Allreduce(MPI_IN_PLACE, &sum, 1, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
      CHECK(error_of(sum, rate) < 1e-10);
    }
  }
}
