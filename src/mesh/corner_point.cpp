#include "mesh/corner_point.hpp"

#include <algorithm>
#include <limits>
#include <map>
#include <set>

#include "core/error.hpp"
#include "mesh/columns.hpp"
#include "mesh/cone.hpp"
#include "mesh/geometry.hpp"
#include "mesh/input_checks.hpp"
#include "mesh/wedge.hpp"

namespace sdhdg {
namespace {

/// ZCORN is mostly stored in single precision, so values this close may be meant to be equal.
constexpr double file_precision = 2.0 * std::numeric_limits<float>::epsilon();
/// Layers that miss each other by this share of the thinner one are meant to touch.
constexpr double least_gap = 1e-4;
/// Corners on a pillar are one if they are closer than this share of the cells' width. Where that
/// leaves a sliver, the pillars round it take the next share.
constexpr std::array least_throws{1e-8, 1e-6, 1e-5, 1e-4};
/// They are one in any case within this many times the round-off in their coordinates.
constexpr double least_throw_by_noise = 256;

/// A simplex's width over its height. The condition of its matrix is the square of that.
constexpr double most_flatness = 5e7;

/// The steps in i and j to the corners round a column, and the side that follows each.
constexpr std::array<std::array<int, 2>, 4> corner_steps{{{0, 0}, {1, 0}, {1, 1}, {0, 1}}};
constexpr std::array side_after_corner{SDHDG_SIDE_Y_MIN, SDHDG_SIDE_X_MAX, SDHDG_SIDE_Y_MAX,
                                       SDHDG_SIDE_X_MIN};

/// Depths are z times a sign, so that they rise with k.
struct ActiveCell {
  Index place;
  Id column;
  std::array<std::array<double, 4>, 2> depths;  // [top or bottom][corner]

  [[nodiscard]] double thickness(int corner) const { return depths[1][corner] - depths[0][corner]; }
  [[nodiscard]] double mean_thickness() const {
    return (thickness(0) + thickness(1) + thickness(2) + thickness(3)) / 4;
  }
};

struct Pillar {
  Vec3 origin{};
  Vec3 lean{};                        // the change of position with z
  double width = 0;                   // of the widest column beside it
  int coarseness = 0;                 // which of least_throws it takes
  std::vector<double> depths;         // of all corners on it, ascending
  std::vector<double> vertex_depths;  // of the highest corner at each vertex
  Id first_vertex = 0;

  [[nodiscard]] Vec3 point(double z) const {
    return {origin[0] + (z - origin[2]) * lean[0], origin[1] + (z - origin[2]) * lean[1], z};
  }
  [[nodiscard]] Id vertex_at(double depth) const {
    const auto next = std::ranges::upper_bound(vertex_depths, depth);
    return first_vertex + static_cast<Id>(next - vertex_depths.begin()) - 1;
  }
};

struct ColumnPlan {
  std::array<Id, 4> pillars{};
  std::vector<Id> cells;  // the active ones
};

std::vector<Index> places_with_slivers(const Mesh &mesh) {
  std::vector<Index> places;
  for (Id simplex = 0; simplex < mesh.simplex_count(); ++simplex) {
    if (flatness(simplex_corners(mesh, mesh.simplex_vertices[simplex])) > most_flatness)
      places.push_back(mesh.grid_places[mesh.simplex_cell[simplex]]);
  }
  return places;
}

class CornerPointReader {
 public:
  explicit CornerPointReader(const CornerPointGrid &grid)
      : grid_(grid), nx_(grid.shape[0]), ny_(grid.shape[1]), plans_(nx_ * ny_) {}

  TaggedMesh build() {
    read_cells();
    for (const ColumnPlan &plan : plans_) close_gaps(plan);
    read_pillars();
    TaggedMesh result = mesh_without_slivers();
    if (gap_count_ > 0) {
      result.warnings.push_back(text("ZCORN leaves gaps between layers, ", gap_count_,
                                     " in all, and the first lies above ", first_gap_,
                                     "; no water crosses a gap"));
    }
    return result;
  }

 private:
  TaggedMesh mesh_columns() {
    ColumnGrid columns(place_vertices(), grid_.shape, grid_.index_base);
    double area = 0;
    for (Id column = 0; column < count_of(plans_); ++column)
      columns.columns.push_back(outline(column, area));
    for (const ActiveCell &cell : cells_) add_cell(cell, columns);
    return std::move(columns).build((area > 0) == (sign_ < 0));
  }

  /// Returns whether any pillar of these cells could still be made coarser.
  bool coarsen_pillars(std::span<const Index> places) {
    std::set<Id> chosen;
    for (const Index place : places) {
      for (const Id pillar : plans_[place % (nx_ * ny_)].pillars) {
        if (pillars_[pillar].coarseness + 1 < count_of(least_throws)) chosen.insert(pillar);
      }
    }
    for (const Id pillar : chosen) ++pillars_[pillar].coarseness;
    return !chosen.empty();
  }

  /// Slivers that no coarser pillars remove stay, and tangled cells are refused.
  TaggedMesh mesh_without_slivers() {
    constexpr int most_tries = 8;
    Index first_sliver = none;
    for (int tries = 1;; ++tries) {
      std::vector<Index> places;
      try {
        TaggedMesh result = mesh_columns();
        places = places_with_slivers(result.mesh);
        if (tries == most_tries || !coarsen_pillars(places)) {
          if (first_sliver != none) result.warnings.push_back(joined_corners_text(first_sliver));
          return result;
        }
      } catch (const TangledCells &tangled) {
        places = tangled.places;
        if (tries == most_tries || !coarsen_pillars(places)) throw;
      }
      if (first_sliver == none) first_sliver = places[0];
    }
  }

  [[nodiscard]] std::string joined_corners_text(Index place) const {
    return text("some cells or their overlaps are too thin to solve on, the first at ",
                grid_place_text(grid_.shape, place, grid_.index_base),
                "; corners round them were joined, none further apart than ", widest_join_);
  }

  [[nodiscard]] int tag_of(Index place) const {
    return grid_.cell_tags.empty() ? 0 : grid_.cell_tags[place];
  }
  [[nodiscard]] std::string name(const ActiveCell &cell) const {
    return text("cell ", &cell - cells_.data() + grid_.index_base, " (",
                grid_place_text(grid_.shape, cell.place, grid_.index_base), ")");
  }
  [[nodiscard]] Index layer_of(const ActiveCell &cell) const { return cell.place / (nx_ * ny_); }

  void read_depths(ActiveCell &cell) const {
    const Index i = cell.column % nx_;
    const Index j = cell.column / nx_;
    for (int cap = 0; cap < 2; ++cap) {
      for (int corner = 0; corner < 4; ++corner) {
        const auto [di, dj] = corner_steps[corner];
        const double z =
            grid_.zcorn[((2 * layer_of(cell) + cap) * 2 * ny_ + 2 * j + dj) * 2 * nx_ + 2 * i + di];
        if (!(std::abs(z) <= max_coordinate)) {
          fail(SDHDG_ERROR_MESH, "zcorn holds ", z, " at a corner of ", name(cell),
               "; coordinates must be finite, and at most ", max_coordinate, " in size");
        }
        cell.depths[cap][corner] = z;
      }
    }
  }

  void read_cells() {
    Index rising = 0;
    for (Index place = 0; place < nx_ * ny_ * grid_.shape[2]; ++place) {
      if (tag_of(place) < 0) continue;
      const Id column = static_cast<Id>(place % (nx_ * ny_));
      plans_[column].cells.push_back(count_of(cells_));
      ActiveCell &cell = cells_.emplace_back(ActiveCell{place, column, {}});
      read_depths(cell);
      if (cell.mean_thickness() != 0) rising += cell.mean_thickness() > 0 ? 1 : -1;
    }
    if (cells_.empty())
      fail(SDHDG_ERROR_MESH, "every cell is inactive; give at least one a tag of 0 or more");
    sign_ = rising >= 0 ? 1 : -1;
    for (ActiveCell &cell : cells_) {
      for (auto &cap : cell.depths) {
        for (double &depth : cap) depth *= sign_;
      }
    }
  }

  /// Makes a cell rest on the one above it where it nearly does. Returns whether a gap is left.
  bool close_gap(const ActiveCell &above, ActiveCell &cell) const {
    const bool is_next = layer_of(cell) == layer_of(above) + 1;
    const double slack =
        is_next ? least_gap * std::min(above.mean_thickness(), cell.mean_thickness()) : 0;
    bool has_gap = false;
    for (int corner = 0; corner < 4; ++corner) {
      double &top = cell.depths[0][corner];
      double &bottom = cell.depths[1][corner];
      const double gap = top - above.depths[1][corner];
      if (std::abs(gap) <= std::max(slack, file_precision * std::abs(top))) {
        bottom =
            bottom == top ? above.depths[1][corner] : std::max(bottom, above.depths[1][corner]);
        top = above.depths[1][corner];
      } else if (gap < 0) {
        fail(SDHDG_ERROR_MESH, name(cell), " overlaps ", name(above), " by ", -gap,
             " at z = ", sign_ * top, "; mend zcorn, or make one of them inactive");
      } else {
        has_gap = true;
      }
    }
    return has_gap && is_next;
  }

  void check_thickness(ActiveCell &cell) const {
    for (int corner = 0; corner < 4; ++corner) {
      const double top = cell.depths[0][corner];
      if (cell.thickness(corner) < -file_precision * std::abs(top)) {
        fail(SDHDG_ERROR_MESH, name(cell), " is inside out: its thickness is ",
             cell.thickness(corner), " at z = ", sign_ * top, "; mend zcorn, or make it inactive");
      }
      cell.depths[1][corner] = std::max(top, cell.depths[1][corner]);
    }
  }

  void close_gaps(const ColumnPlan &plan) {
    for (std::size_t i = 0; i < plan.cells.size(); ++i) {
      ActiveCell &cell = cells_[plan.cells[i]];
      check_thickness(cell);
      if (i == 0 || !close_gap(cells_[plan.cells[i - 1]], cell)) continue;
      if (gap_count_++ == 0) first_gap_ = name(cell);
    }
  }

  /// A pillar whose two points are level stands upright.
  [[nodiscard]] Pillar pillar_through(std::span<const double> ends, const ActiveCell &cell) const {
    Pillar pillar;
    pillar.origin = to_vec3(ends.data(), 3);
    const Vec3 along = to_vec3(ends.data() + 3, 3) - pillar.origin;
    for (const double value : ends) {
      if (std::abs(value) <= max_coordinate) continue;
      fail(SDHDG_ERROR_MESH, "coord holds ", value, " for a pillar of ", name(cell),
           "; coordinates must be finite, and at most ", max_coordinate, " in size");
    }
    if (std::abs(along[2]) > 1e-12 * norm(along)) pillar.lean = (1 / along[2]) * along;
    return pillar;
  }

  /// Pillars that COORD repeats are one, as at the axis and the seam of a radial grid.
  void read_pillars() {
    std::map<std::array<Vec3, 2>, Id> known;
    std::vector<Id> pillar_at((nx_ + 1) * (ny_ + 1), none);
    for (Index place = 0; place < std::ssize(pillar_at); ++place) {
      for (int corner = 0; corner < 4; ++corner) {
        const Index i = place % (nx_ + 1) - corner_steps[corner][0];
        const Index j = place / (nx_ + 1) - corner_steps[corner][1];
        if (i < 0 || i >= nx_ || j < 0 || j >= ny_ || plans_[j * nx_ + i].cells.empty()) continue;
        ColumnPlan &plan = plans_[j * nx_ + i];
        if (pillar_at[place] == none) {
          Pillar pillar = pillar_through(row(grid_.coord, place, 6), cells_[plan.cells[0]]);
          const auto [entry, is_new] =
              known.insert({{pillar.point(0), pillar.lean}, count_of(pillars_)});
          if (is_new) pillars_.push_back(std::move(pillar));
          pillar_at[place] = entry->second;
        }
        plan.pillars[corner] = pillar_at[place];
      }
    }
    for (const ColumnPlan &plan : plans_) {
      if (!plan.cells.empty()) put_on_pillars(plan);
    }
    for (Pillar &pillar : pillars_) std::ranges::sort(pillar.depths);
  }

  /// The corners of a column in plan, at the depth of its top (0) or its bottom (1).
  [[nodiscard]] std::array<Vec3, 4> level_corners(const ColumnPlan &plan, int cap) const {
    const ActiveCell &cell = cells_[cap == 0 ? plan.cells.front() : plan.cells.back()];
    std::array<Vec3, 4> corners{};
    for (int corner = 0; corner < 4; ++corner) {
      corners[corner] = pillars_[plan.pillars[corner]].point(sign_ * cell.depths[cap][corner]);
      corners[corner][2] = 0;
    }
    return corners;
  }

  void put_on_pillars(const ColumnPlan &plan) {
    const std::array<Vec3, 4> corners = level_corners(plan, 0);
    const double width = std::max(norm(corners[2] - corners[0]), norm(corners[3] - corners[1]));
    for (int corner = 0; corner < 4; ++corner) {
      Pillar &pillar = pillars_[plan.pillars[corner]];
      pillar.width = std::max(pillar.width, width);
      for (const Id cell : plan.cells) {
        for (const auto &cap : cells_[cell].depths) pillar.depths.push_back(cap[corner]);
      }
    }
  }

  std::vector<double> place_vertices() {
    std::vector<double> coordinates;
    for (Pillar &pillar : pillars_) {
      const std::vector<double> &all = pillar.depths;
      pillar.vertex_depths.clear();
      pillar.first_vertex = static_cast<Id>(coordinates.size() / 3);
      const std::array ends{pillar.point(sign_ * all.front()), pillar.point(sign_ * all.back())};
      const double tolerance = std::max(least_throws[pillar.coarseness] * pillar.width,
                                        least_throw_by_noise * norm(coordinate_noise(ends)));
      for (auto first = all.begin(); first != all.end();) {
        const auto end = std::upper_bound(first, all.end(), *first + tolerance);
        const Vec3 point = pillar.point(sign_ * (*first + end[-1]) / 2);
        coordinates.insert(coordinates.end(), point.begin(), point.end());
        pillar.vertex_depths.push_back(*first);
        widest_join_ = std::max(widest_join_, end[-1] - *first);
        first = end;
      }
    }
    return coordinates;
  }

  /// The corners of a column, less one of any two that share a pillar.
  static std::vector<int> distinct_corners(const ColumnPlan &plan) {
    std::vector<int> corners;
    for (int corner = 0; corner < 4; ++corner) {
      if (plan.pillars[corner] != plan.pillars[(corner + 1) % 4]) corners.push_back(corner);
    }
    return corners;
  }

  /// Whether the diagonal from corner 0 would leave a sliver, or lie outside, and the other not.
  [[nodiscard]] bool needs_other_diagonal(const ColumnPlan &plan) const {
    std::array least{HUGE_VAL, HUGE_VAL};  // [diagonal]: the smaller half's share of the area
    for (int cap = 0; cap < 2; ++cap) {
      const std::array<Vec3, 4> x = level_corners(plan, cap);
      const double whole = area_normal(x)[2];
      if (whole == 0) continue;
      for (int i = 0; i < 4; ++i) {
        const double half = cross(x[(i + 1) % 4] - x[i], x[(i + 2) % 4] - x[i])[2];
        least[i % 2] = std::min(least[i % 2], half / whole);
      }
    }
    return least[0] < good_evenness / 2 && least[1] > least[0];
  }

  /// Adds the column's signed area in plan to `area`.
  Column outline(Id index, double &area) const {
    const ColumnPlan &plan = plans_[index];
    Column column;
    if (plan.cells.empty()) return column;
    const std::array is_outer{index < nx_, index % nx_ == nx_ - 1, index / nx_ == ny_ - 1,
                              index % nx_ == 0};
    for (const int corner : distinct_corners(plan)) {
      column.pillars.push_back(plan.pillars[corner]);
      column.side_tags.push_back(is_outer[corner] ? side_after_corner[corner]
                                                  : SDHDG_SIDE_INACTIVE);
    }
    if (column.pillars.size() == 3) column.triangles = {{0, 1, 2}};
    if (column.pillars.size() == 4) {
      if (plan.pillars[0] == plan.pillars[2] || plan.pillars[1] == plan.pillars[3]) {
        fail(SDHDG_ERROR_MESH, name(cells_[plan.cells[0]]),
             " has the same pillar at opposite corners; mend coord, or make its column inactive");
      }
      column.triangles = {{0, 1, 2}, {0, 2, 3}};
      if (needs_other_diagonal(plan)) column.triangles = {{0, 1, 3}, {1, 2, 3}};
    }
    area += area_normal(level_corners(plan, 0))[2];
    return column;
  }

  void add_cell(const ActiveCell &cell, ColumnGrid &columns) const {
    const ColumnPlan &plan = plans_[cell.column];
    std::vector<Id> vertices;
    for (const auto &cap : cell.depths) {
      for (const int corner : distinct_corners(plan))
        vertices.push_back(pillars_[plan.pillars[corner]].vertex_at(cap[corner]));
    }
    const Index active_above =
        std::ranges::lower_bound(plan.cells, &cell - cells_.data()) - plan.cells.begin();
    const bool is_under_inactive = active_above < layer_of(cell);
    const bool is_over_inactive =
        std::ssize(plan.cells) - active_above < grid_.shape[2] - layer_of(cell);
    columns.add_cell({cell.column,
                      cell.place,
                      tag_of(cell.place),
                      {is_under_inactive ? SDHDG_SIDE_INACTIVE : SDHDG_SIDE_Z_MIN,
                       is_over_inactive ? SDHDG_SIDE_INACTIVE : SDHDG_SIDE_Z_MAX}},
                     vertices);
  }

  const CornerPointGrid &grid_;
  Index nx_;
  Index ny_;
  double sign_ = 1;
  std::vector<ActiveCell> cells_;
  std::vector<ColumnPlan> plans_;
  std::vector<Pillar> pillars_;
  double widest_join_ = 0;
  Index gap_count_ = 0;
  std::string first_gap_;
};

}  // namespace

TaggedMesh corner_point_mesh(const CornerPointGrid &grid) {
  return CornerPointReader(grid).build();
}

}  // namespace sdhdg
