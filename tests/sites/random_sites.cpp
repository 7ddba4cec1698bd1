// Random ordinary sites. SDHDG_RANDOM_SITES sets how many, and SDHDG_FIRST_SITE the first seed.
#include <doctest/doctest.h>

#include <cstdlib>

#include "support/random_site.hpp"

TEST_CASE("no ordinary site is refused, each is its mirror image, and each budget closes") {
  const auto setting = [](const char *name, unsigned long otherwise) {
    const char *value = std::getenv(name);
    return static_cast<unsigned>(value != nullptr ? std::stoul(value) : otherwise);
  };
  const unsigned first = setting("SDHDG_FIRST_SITE", 0);
  for (unsigned seed = first; seed < first + setting("SDHDG_RANDOM_SITES", 150); ++seed) {
    const std::string fault = support::RandomSite(seed).find_fault();
    CHECK_MESSAGE(fault.empty(), "seed ", seed, ": ", fault);
  }
}
