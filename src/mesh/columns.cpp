// Each triangle of the plan carries a stack of wedges. The walls between the stacks are cut first,
// then the tops and bottoms, and last each wedge is filled to fit its surface.
#include "mesh/columns.hpp"

#include <algorithm>

#include "mesh/column_faces.hpp"
#include "mesh/pieces.hpp"
#include "mesh/shapes.hpp"
#include "mesh/wall.hpp"
#include "mesh/wedge.hpp"

namespace sdhdg {
namespace {

struct Stack {
  Id column;
  PolygonTriangle corners;
  Id first_wedge;
  Id end_wedge;
};

/// One of a stack's three walls.
struct StackSide {
  std::array<Id, 2> pillars;  // ascending
  int side;                   // 0 if the stack goes round from the first pillar to the second
  Id stack;
  int edge;

  auto operator<=>(const StackSide &) const = default;
};

Triangle turned_over(const Triangle &triangle) { return {triangle[0], triangle[2], triangle[1]}; }

class ColumnMesher {
 public:
  ColumnMesher(Mesh &mesh, std::span<const Column> columns, int index_base)
      : mesh_(mesh), columns_(columns), names_{mesh, index_base} {
    crossings_.add();
  }

  void stack_wedges(const Lists<Id> &corners) {
    for (Id column = 0; column < count_of(columns_); ++column) {
      const Id size = count_of(columns_[column].pillars);
      for (const auto &[a, b, c] : columns_[column].triangles) {
        const Id first = count_of(wedges_);
        for (const Id cell : columns_[column].cells) {
          const auto v = corners[cell];
          const Wedge wedge{cell, {{{v[a], v[b], v[c]}, {v[size + a], v[size + b], v[size + c]}}}};
          if (wedge.caps[0] != wedge.caps[1]) wedges_.push_back(wedge);
        }
        if (count_of(wedges_) > first)
          stacks_.push_back({column, {a, b, c}, first, count_of(wedges_)});
      }
    }
    surfaces_.resize(wedges_.size());
    crossing_lists_.resize(wedges_.size());
  }

  void cut_walls() {
    const std::vector<StackSide> sides = sides_of_stacks();
    for (std::size_t i = 0; i < sides.size();) {
      const bool is_shared = i + 1 < sides.size() && sides[i + 1].pillars == sides[i].pillars;
      cut_wall(std::span(sides).subspan(i, is_shared ? 2 : 1));
      i += is_shared ? 2 : 1;
    }
  }

  void cut_caps(std::span<const std::array<int, 2>> cap_tags) {
    for (Id s = 0; s < count_of(stacks_); ++s) {
      const Stack &stack = stacks_[s];
      for (Id wedge = stack.first_wedge; wedge < stack.end_wedge; ++wedge) {
        const Id cell = wedges_[wedge].cell;
        const bool is_first = wedge == stack.first_wedge;
        const bool is_last = wedge + 1 == stack.end_wedge;
        if (is_first || wedges_[wedge - 1].caps[1] != wedges_[wedge].caps[0])
          add_cap(none, wedge, is_first ? cap_tags[cell][0] : SDHDG_SIDE_INACTIVE);
        const bool rests = !is_last && wedges_[wedge].caps[1] == wedges_[wedge + 1].caps[0];
        add_cap(wedge, rests ? wedge + 1 : none, is_last ? cap_tags[cell][1] : SDHDG_SIDE_INACTIVE);
      }
      if (s + 1 == count_of(stacks_) || stacks_[s + 1].column != stack.column) faces.join_caps();
    }
  }

  Split fill_wedges(bool right_handed) {
    std::vector<std::array<Id, 2>> by_cell;
    by_cell.reserve(wedges_.size());
    for (Id wedge = 0; wedge < count_of(wedges_); ++wedge)
      by_cell.push_back({wedges_[wedge].cell, wedge});
    std::ranges::sort(by_cell);
    SimplexWriter writer(mesh_);
    std::vector<Id> tangled;
    for (std::size_t i = 0; i < by_cell.size(); ++i) {
      const auto [cell, wedge] = by_cell[i];
      if (!fill_wedge(mesh_, wedges_[wedge], surfaces_[wedge], right_handed, writer))
        tangled.push_back(wedge);
      if (i + 1 == by_cell.size() || by_cell[i + 1][0] != cell) writer.end_cell();
    }
    if (!tangled.empty()) refuse_tangled(tangled);
    surfaces_ = {};
    return std::move(writer.split);
  }

  ColumnFaces faces;

 private:
  [[nodiscard]] Id cell_of(Id wedge) const { return wedge == none ? none : wedges_[wedge].cell; }

  [[noreturn]] void refuse_tangled(std::span<const Id> wedges) const {
    std::vector<Index> places;
    places.reserve(wedges.size());
    for (const Id wedge : wedges) places.push_back(mesh_.grid_places[cell_of(wedge)]);
    throw TangledCells(
        text(names_.cell(cell_of(wedges[0])), " is tangled near ",
             point_text(mesh_.point(wedges_[wedges[0]].caps[0][0]), 3),
             ": its pillars cross, go round the other way than those of other cells, or twist too "
             "much along a fault; mend it, or make it inactive"),
        std::move(places));
  }

  [[nodiscard]] std::vector<StackSide> sides_of_stacks() const {
    std::vector<StackSide> sides;
    for (Id s = 0; s < count_of(stacks_); ++s) {
      const std::vector<Id> &pillars = columns_[stacks_[s].column].pillars;
      for (int edge = 0; edge < 3; ++edge) {
        const Id from = pillars[stacks_[s].corners[edge]];
        const Id to = pillars[stacks_[s].corners[(edge + 1) % 3]];
        sides.push_back({{std::min(from, to), std::max(from, to)}, from < to ? 0 : 1, s, edge});
      }
    }
    std::ranges::sort(sides);
    const auto twice = std::ranges::adjacent_find(
        sides, {}, [](const StackSide &side) { return std::pair(side.pillars, side.side); });
    if (twice != sides.end()) {
      fail(SDHDG_ERROR_MESH, "the columns of ",
           names_.cell(cell_of(stacks_[twice->stack].first_wedge)), " and ",
           names_.cell(cell_of(stacks_[twice[1].stack].first_wedge)),
           " overlap: they lie on the same side of two pillars");
    }
    return sides;
  }

  [[nodiscard]] int open_tag(const StackSide &side) const {
    const Stack &stack = stacks_[side.stack];
    const std::vector<int> &tags = columns_[stack.column].side_tags;
    const int from = stack.corners[side.edge];
    const bool is_outline = (from + 1) % count_of(tags) == stack.corners[(side.edge + 1) % 3];
    return is_outline ? tags[from] : SDHDG_SIDE_INACTIVE;
  }

  std::array<Id, 2> add_to_wall(const StackSide &side, Id wedge) {
    const auto &caps = wedges_[wedge].caps;
    double thickness = 0;
    for (int i = 0; i < 3; ++i)
      thickness += norm(mesh_.point(caps[0][i]) - mesh_.point(caps[1][i]));
    const auto line_of = [&](const Triangle &cap) {
      return WallLine{{cap[(side.edge + side.side) % 3], cap[(side.edge + 1 - side.side) % 3]},
                      cap[(side.edge + 2) % 3],
                      thickness};
    };
    return wall_.add_wedge(side.side, wedge, line_of(caps[0]), line_of(caps[1]));
  }

  void keep_crossings(const StackSide &side, Id wedge, const std::array<Id, 2> &lines) {
    for (int cap = 0; cap < 2; ++cap) {
      const auto vertices = wall_.crossings(side.side, lines[cap]);
      if (vertices.empty()) continue;
      const Id list = crossing_lists_[wedge][cap][side.edge] = crossings_.size();
      crossings_.add(vertices);
      if (side.side == 1) std::ranges::reverse(crossings_[list]);
    }
  }

  void cut_wall(std::span<const StackSide> sides) {
    wall_.clear();
    lines_.clear();
    std::array<int, 2> open_tags{};
    for (const StackSide &side : sides) {
      open_tags[side.side] = open_tag(side);
      for (Id wedge = stacks_[side.stack].first_wedge; wedge < stacks_[side.stack].end_wedge;
           ++wedge)
        lines_.push_back(add_to_wall(side, wedge));
    }
    wall_.cross_lines(mesh_);
    auto lines = lines_.begin();
    for (const StackSide &side : sides) {
      for (Id wedge = stacks_[side.stack].first_wedge; wedge < stacks_[side.stack].end_wedge;
           ++wedge)
        keep_crossings(side, wedge, *lines++);
    }
    wall_.for_each_patch([&](const WallPatch &patch) {
      const auto [first, second] = patch.wedges;
      add_to_surfaces(first, second, patch.triangles);
      if (cell_of(first) == cell_of(second)) return;
      faces.add({cell_of(first), cell_of(second), open_tags[first == none ? 1 : 0]}, patch.ring,
                patch.triangles);
    });
  }

  /// The triangles turn as the surface of the first wedge does. Either wedge may be `none`.
  void add_to_surfaces(Id first, Id second, std::span<const Triangle> triangles) {
    for (const Triangle &triangle : triangles) {
      if (first != none) surfaces_[first].push_back(triangle);
      if (second != none) surfaces_[second].push_back(turned_over(triangle));
    }
  }

  void add_cap(Id upper, Id lower, int open_tag) {
    const Id wedge = lower != none ? lower : upper;
    const int cap = lower != none ? 0 : 1;
    CapCrossings crossings;
    for (int edge = 0; edge < 3; ++edge)
      crossings[edge] = crossings_[crossing_lists_[wedge][cap][edge]];
    triangles_.clear();
    cut_cap(mesh_, wedges_[wedge].caps[cap], crossings, triangles_);
    add_to_surfaces(lower, upper, triangles_);
    for (const Triangle &triangle : triangles_)
      faces.add_cap_triangle({cell_of(upper), cell_of(lower), open_tag}, triangle, cap == 0);
  }

  Mesh &mesh_;
  std::span<const Column> columns_;
  MeshNames names_;
  std::vector<Stack> stacks_;
  std::vector<Wedge> wedges_;
  std::vector<std::vector<Triangle>> surfaces_;                   // [wedge]
  Lists<Id> crossings_;                                           // the first is empty
  std::vector<std::array<std::array<Id, 3>, 2>> crossing_lists_;  // [wedge][cap][edge]
  Wall wall_;
  std::vector<std::array<Id, 2>> lines_;
  std::vector<Triangle> triangles_;
};

}  // namespace

ColumnGrid::ColumnGrid(std::vector<double> coordinates, const std::array<Index, 3> &shape,
                       int index_base)
    : index_base_(index_base) {
  mesh_.dim = 3;
  mesh_.coordinates = std::move(coordinates);
  mesh_.grid_shape = shape;
}

void ColumnGrid::add_cell(const ColumnCell &cell, std::span<const Id> corners) {
  const Index number = active_count_++;
  const std::size_t size = corners.size() / 2;
  if (size < 3 || std::ranges::equal(corners.first(size), corners.last(size))) return;
  columns[cell.column].cells.push_back(mesh_.cell_count());
  mesh_.cell_tags.push_back(cell.tag);
  mesh_.cell_numbers.push_back(number);
  mesh_.grid_places.push_back(cell.place);
  corners_.add(corners);
  cap_tags_.push_back(cell.cap_tags);
}

TaggedMesh ColumnGrid::build(bool right_handed) && {
  TaggedMesh result;
  ColumnMesher mesher(mesh_, columns, index_base_);
  mesher.stack_wedges(corners_);
  mesher.cut_walls();
  mesher.cut_caps(cap_tags_);
  mesh_.host_vertex_count = mesh_.vertex_count();
  const Split split = mesher.fill_wedges(right_handed);
  const MeshNames names{mesh_, index_base_};
  connect(mesh_, split, mesher.faces.in_order(result.face_tags), names);
  check_pieces_apart(mesh_, names);
  if (mesh_.cell_count() < active_count_)
    result.warnings.push_back(dropped_cells_text(active_count_ - mesh_.cell_count()));
  result.mesh = std::move(mesh_);
  return result;
}

}  // namespace sdhdg
