// However the cells are dealt out, the iterative solver gives the sequential direct answer.
#include <doctest/doctest.h>

#include "iterative/stream.hpp"
#include "spread.hpp"

using namespace support;

TEST_CASE("the iterative solver") {
  const Stream river{.length = 100, .hills = 0.1};
  const Stream pond{.permeability = 1e-16, .contrast = 1, .hills = 0.1, .is_pond = true};
  for (const Stream &stream : {river, pond}) {
    const TestMesh mesh = stream.place(box(Cells::tetrahedra, 4));
    Handle sequential(mesh);
    sequential.set_option("solver", "direct");
    stream.set_on(sequential);
    sequential.solve();
    for (const Dealing dealing : all_dealings) {
      INFO("pond ", stream.is_pond, ", dealing ", static_cast<int>(dealing));
      Spread spread(mesh, 2, dealing);
      spread.set_option("solver", "iterative");
      spread.set_option("threads", dealing == Dealing::by_region ? "2" : "1");
      stream.set_on(spread);
      spread.solve();
      CHECK(spread.difference(sequential) < 1e-9);
      CHECK(spread.statistic("iterative") == 1);
      CHECK(spread.statistic("iterations") <= 45);
    }
  }
}
