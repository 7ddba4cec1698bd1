// Random ordinary sites. SDHDG_RANDOM_SITES sets how many, and SDHDG_FIRST_SITE the first seed.
#include <doctest/doctest.h>

#include "support/random_site.hpp"

TEST_CASE("no ordinary site is refused, each is its mirror image, and each budget closes") {
  const auto [first, count] = support::RandomSite::seeds(150);
  for (unsigned seed = first; seed < first + count; ++seed) {
    const std::string fault = support::RandomSite(seed).find_fault();
    CHECK_MESSAGE(fault.empty(), "seed ", seed, ": ", fault);
  }
}
