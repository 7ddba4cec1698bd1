// Ordinary sites in SI units, made at random.
#pragma once

#include "support/layers.hpp"

namespace support {

/// An aquifer with lenses, vugs, ponds and wells: open or closed, steady or in one time step.
class RandomSite {
 public:
  explicit RandomSite(unsigned seed);

  /// Solves the site and its mirror image. Returns what is wrong, or nothing.
  [[nodiscard]] std::string find_fault() const;

  struct Comparison {
    double gap;    // between the solvers' fluxes in the ground, over the largest there
    double noise;  // what the last digit of the data allows that to be
    double iterations;
    bool fell_back;
  };
  [[nodiscard]] Comparison compare_solvers(int threads = 1) const;

  /// The first seed and the count, which SDHDG_FIRST_SITE and SDHDG_RANDOM_SITES may set.
  static std::pair<unsigned, unsigned> seeds(unsigned usual_count);

 private:
  struct Block {
    Point lower, upper;
    double permeability;  // 0 for a vug
  };
  struct Outcome;

  [[nodiscard]] int tag_at(const Point &p) const;
  [[nodiscard]] double permeability_at(const Point &p) const;
  [[nodiscard]] Point place(const Point &p, double mirror) const;
  void add_block(Random &random, double permeability);
  void add_wells(Random &random);
  void set_boundary(Handle &handle) const;
  [[nodiscard]] Outcome solve(double mirror, const char *solver = nullptr, int threads = 1) const;
  [[nodiscard]] double flux_noise(const Outcome &site) const;

  int up_ = 1;
  int order_ = 2;
  std::vector<Planes> axes_;
  double permeability_ = 0;
  double anisotropy_ = 1;
  double ripple_ = 0;
  std::vector<Block> blocks_;
  std::vector<bool> has_pond_;  // [column along x]
  std::vector<std::pair<Point, double>> wells_;
  bool is_single_ = false;
  bool has_gravity_ = false;
  bool has_inertia_ = false;
  int lid_ = 0;                   // the quantity on the ponds, or 0 for a wall
  std::array<int, 2> ends_ = {};  // likewise on the aquifer's ends
  double datum_ = 0;
  double drop_ = 0;  // of the pressure, towards the second end
  double storage_ = 0;
  double step_ = 0;
};

}  // namespace support
