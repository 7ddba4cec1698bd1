// The pattern of a sparse matrix, against the dense matrix of the same cliques.
#include "linear/block_pattern.hpp"

#include <doctest/doctest.h>

#include <map>
#include <numeric>

using namespace sdhdg;

namespace {

using Matrix = std::map<std::pair<Id, Id>, double>;

/// Adds a different symmetric matrix on each clique, both through the pattern and directly.
void check_sum_of(const std::vector<Id> &first, const std::vector<std::vector<Id>> &members) {
  Cliques cliques;
  for (const auto &clique : members) cliques.add(clique);
  const BlockPattern pattern(first, cliques);
  std::vector<Id> unknowns(first.back());
  std::iota(unknowns.begin(), unknowns.end(), 0);

  std::vector<double> values(pattern.size());
  Matrix expected;
  double weight = 0;
  for (const auto &clique : members) {
    ++weight;
    const auto entry = [weight](int i, int j) { return weight + (i + 1) * (j + 1); };
    std::vector<LocalBlock> blocks;
    std::vector<Id> held;
    for (const Id block : clique) {
      blocks.push_back({block, &unknowns[first[block]]});
      for (Id i = first[block]; i < first[block + 1]; ++i) held.push_back(i);
    }
    pattern.add(values.data(), blocks, entry);
    for (const Id i : held) {
      for (const Id j : held) {
        if (j <= i) expected[{i, j}] += entry(i, j);
      }
    }
  }
  REQUIRE(values.size() == expected.size());

  std::vector<Id> rows(values.size());
  std::vector<Id> columns(values.size());
  pattern.write_indices([](Id unknown) { return unknown + 1; }, rows.data(), columns.data());
  Matrix by_indices;
  for (Index i = 0; i < pattern.size(); ++i) by_indices[{rows[i] - 1, columns[i] - 1}] = values[i];
  CHECK((by_indices == expected));

  Matrix by_runs;
  pattern.for_each_run(0, [&](Index position, Id row, Id column, Id count) {
    for (Id j = 0; j < count; ++j) by_runs[{row, column + j}] = values[position + j];
  });
  CHECK((by_runs == expected));

  for (const Id i : unknowns) {
    const Index at = pattern.diagonal(i);
    REQUIRE((at != none) == expected.contains({i, i}));
    if (at != none) CHECK(values[at] == expected[{i, i}]);
  }
}

}  // namespace

TEST_CASE("a pattern sums overlapping cliques, and leaves out a block that is in none") {
  check_sum_of({0, 2, 5, 6, 8, 11}, {{4, 0, 1}, {1, 2}, {2, 1, 4}});
}

TEST_CASE("a pattern finds the columns of a block that couples to very many") {
  constexpr Id hub = 80;
  std::vector<Id> first(hub + 2);
  std::iota(first.begin(), first.end(), 0);
  std::vector<std::vector<Id>> members(hub);
  for (Id block = 0; block < hub; ++block) members[block] = {hub, block};
  check_sum_of(first, members);
}
