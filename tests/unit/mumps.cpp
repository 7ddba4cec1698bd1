// One system in MUMPS, and the memory that it is lent.
#include "linear/mumps.hpp"

#include <doctest/doctest.h>

#include <filesystem>
#include <numeric>

#include "linear/mumps_storage.hpp"

using namespace sdhdg;

namespace {

/// The matrix of `size` unit springs in a row, whose first is tied to a wall by `tie`.
class Springs {
 public:
  Springs(Id size, const FactorOptions &options, Id schur_size = 0)
      : size_(size), mumps_(Mumps::create(communicator_, options)) {
    SparseStructure structure{size, 2 * size - 1, std::vector<Id>(size + 1), std::vector<Id>(size),
                              schur_size};
    std::iota(structure.block_starts.begin(), structure.block_starts.end(), 1);
    std::iota(structure.positions.begin(), structure.positions.end(), 1);
    mumps_->analyse(std::move(structure), [&](const Entries &entries) { write(entries, 1); });
  }

  bool factor(double tie) {
    return mumps_->factor([&](const Entries &entries) { write(entries, tie); }, 0, 1);
  }
  Mumps *operator->() const { return mumps_.get(); }

 private:
  void write(const Entries &entries, double tie) const {
    for (Id at = 0; at < count_of(entries.values); ++at) {
      entries.rows[at] = (at + 1) / 2 + 1;
      entries.columns[at] = at / 2 + 1;
      entries.values[at] = at % 2 == 0 ? 2 : -1;
    }
    entries.values.front() += tie - 1;
    entries.values[2 * size_ - 2] -= 1;
  }

  Id size_;
  Communicator communicator_;
  std::unique_ptr<Mumps> mumps_;
};

std::vector<double> pull_on_last(Id size) {
  std::vector<double> force(size);
  force.back() = 1;
  return force;
}

void check_stretched(std::span<const double> x, double tie, double tolerance) {
  for (Id i = 0; i < count_of(x); ++i) CHECK(std::abs(x[i] / (1 / tie + i) - 1) < tolerance);
}

}  // namespace

TEST_CASE("MUMPS solves with each kind of factors, and again after new values") {
  const std::string folder = std::filesystem::temp_directory_path();
  for (const FactorOptions &options :
       {FactorOptions{}, {true, 0, ""}, {false, 1e-8, ""}, {false, 0, folder}}) {
    for (const Id size : {1, 2, 30}) {
      Springs springs(size, options);
      for (const double tie : {1.0, 4.0}) {
        REQUIRE(springs.factor(tie));
        std::vector<double> x = pull_on_last(size);
        springs->solve(x, 1, {});
        check_stretched(x, tie, options.single_precision ? 1e-4 : 1e-13);
        CHECK(springs->cost().entries >= 2 * size - 1);
        if (size > 1) CHECK(springs->cost().flops > 0);
      }
    }
  }
}

TEST_CASE("MUMPS reports a zero pivot, and then factors a regular matrix") {
  Springs springs(2, {});
  CHECK(!springs.factor(0));
  CHECK(springs.factor(1));
}

TEST_CASE("the Schur complement on the last spring is the stiffness of all in series") {
  constexpr Id size = 8;
  Springs springs(size, {}, 1);
  REQUIRE(springs.factor(1));
  double stiffness = 0;
  springs->copy_schur(&stiffness);
  CHECK(std::abs(stiffness * size - 1) < 1e-14);

  std::vector<double> x = pull_on_last(size);
  std::vector<double> border(1);
  springs->condense(x, 1, border);
  border[0] /= stiffness;
  springs->expand(x, 1, border);
  check_stretched(x, 1, 1e-14);
}

TEST_CASE("a count past 32 bits goes to MUMPS in millions, rounded up") {
  CHECK(to_mumps_count(2'147'483'646) == 2'147'483'646);
  CHECK(to_mumps_count(3'000'000'001) == -3001);
  CHECK(from_mumps_count(-3001) == 3.001e9);
}

TEST_CASE("entries lie inside the workspace only if they may, and count only for what sticks out") {
  for (const bool shares : {true, false}) {
    MumpsStorage storage(1000, sizeof(double), shares);
    const LentWorkspace lent = storage.lend_workspace(500);
    const Entries entries = storage.entries();
    CHECK(lent.size == 500);
    CHECK((lent.data == entries.values.data()) == shares);
    CHECK(storage.extra_bytes(500) == (shares ? 12'000 : 16'000));
    CHECK(storage.extra_bytes(5000) == (shares ? 0 : 16'000));

    std::ranges::fill(entries.values, 1);
    std::ranges::fill(entries.rows, 2);
    std::ranges::fill(entries.columns, 3);
    CHECK(std::ranges::count(entries.values, 1) == 1000);
    CHECK(std::ranges::count(entries.rows, 2) == 1000);
  }
}

TEST_CASE("giving back scratch memory keeps every number of the factors") {
  constexpr Id numbers = 3'000'000;
  constexpr Id factors = 1'000'001;
  MumpsStorage storage(0, sizeof(float), true);
  const std::span workspace(static_cast<float *>(storage.lend_workspace(numbers).data), numbers);
  std::ranges::fill(workspace, 1.0F);
  storage.keep_only(factors);
  CHECK(std::ranges::count(workspace.first(factors), 1.0F) == factors);
  CHECK(workspace.back() == 0);
}
