// SDHDG_RANDOM_SITES sets how many sites, and SDHDG_FIRST_SITE the first seed.
#include <doctest/doctest.h>

#include "support/random_site.hpp"

TEST_CASE("both solvers agree on random sites, and few fall back") {
  const auto [first, count] = support::RandomSite::seeds(100);
  int threads = 1;
  SUBCASE("one thread") {}
  SUBCASE("three threads") { threads = 3; }
  unsigned fallbacks = 0;
  for (unsigned seed = first; seed < first + count; ++seed) {
    const auto [gap, noise, iterations, fell_back] =
        support::RandomSite(seed).compare_solvers(threads);
    CHECK_MESSAGE(gap <= 1e-8 + noise, "seed ", seed);
    fallbacks += fell_back ? 1 : 0;
  }
  MESSAGE(fallbacks, " of ", count, " sites fell back, on ", threads, " thread(s)");
  CHECK(fallbacks <= count / 10);
}
