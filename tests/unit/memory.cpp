// Which pages a block gets, as Linux reports them.
#include "core/memory.hpp"

#include <doctest/doctest.h>
#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <cstdint>
#include <fstream>
#include <string>

using namespace sdhdg;

namespace {

constexpr std::size_t mib = std::size_t{1} << 20U;

bool is_fetched(char *page) {
  unsigned char state = 0;
  REQUIRE(mincore(page, 1, &state) == 0);
  return (state & 1U) != 0;
}

bool refuses_huge_pages(const char *byte) {
  std::ifstream maps("/proc/self/smaps");
  bool is_inside = false;
  for (std::string line; std::getline(maps, line);) {
    if (const auto dash = line.find('-'); dash < line.find(' ')) {
      const auto address = reinterpret_cast<std::uintptr_t>(byte);
      is_inside = std::stoull(line, nullptr, 16) <= address &&
                  address < std::stoull(line.substr(dash + 1), nullptr, 16);
    }
    if (is_inside && line.starts_with("VmFlags:")) return line.find(" nh") != std::string::npos;
  }
  return false;
}

}  // namespace

TEST_CASE("pages are fetched as far as asked, and small ones take over from slow huge ones" *
          doctest::skip(access("/sys/kernel/mm/transparent_hugepage", F_OK) != 0)) {
  Workspace memory;
  const std::span<char> block = memory.array<char>(32 * mib);
  SUBCASE("none is slow") {
    fetch_while_fast(block, 16 * mib, std::chrono::hours(1));
    CHECK(is_fetched(&block[14 * mib]));
    CHECK(!is_fetched(&block[20 * mib]));
    CHECK(!refuses_huge_pages(&block.back()));
  }
  SUBCASE("all are slow") {
    fetch_while_fast(block, 16 * mib, {});
    CHECK(!is_fetched(&block[14 * mib]));
    CHECK(refuses_huge_pages(&block.back()));
  }
}

TEST_CASE("a workspace that is large enough keeps its contents") {
  Workspace memory;
  const std::span<char> block = memory.array<char>(8 * mib);
  std::ranges::fill(block, 1);
  memory.reserve(8 * mib, 8 * mib);
  REQUIRE(memory.data() == block.data());
  CHECK(std::ranges::count(block, 1) == std::ssize(block));
}
