#include "mesh/layered.hpp"

#include <algorithm>
#include <numeric>

#include "core/error.hpp"
#include "core/table.hpp"
#include "mesh/columns.hpp"
#include "mesh/contact.hpp"
#include "mesh/geometry.hpp"
#include "mesh/input_checks.hpp"
#include "mesh/shapes.hpp"

namespace sdhdg {
namespace {

/// At a pillar, a layer keeps this share of its thinnest cell's thickness.
constexpr double least_share_of_cell = 0.5;
/// And a layer with no cell there this share of the thinnest cell in any layer.
constexpr double least_share_of_gap = 1e-3;
/// A cell has no volume if it is thinner than this share of its column's width or its elevation.
constexpr double least_thickness = 1e-10;

enum class State : std::uint8_t { inactive, flat, solid };

Mesh checked_plan(MeshInput input, bool allow_thin_walls) {
  const int base = input.index_base;
  const Id column_count = count_of(input.cell_tags);
  input.has_pinches = has_collapsed_edges(input);
  try {
    Mesh plan = build_mesh(std::move(input));
    for (Id column = 0; column < column_count; ++column) {
      if (column < plan.cell_count() && plan.cell_number(column) == column) continue;
      fail(SDHDG_ERROR_MESH, "cell ", column + base, " has fewer than 3 different vertices");
    }
    std::vector<BoundaryFacet> outline;
    for (Id facet = 0; facet < plan.facet_count(); ++facet) {
      if (plan.facet_simplices[facet][1] == none) outline.push_back(boundary_facet(plan, facet));
    }
    check_contacts(2, outline, allow_thin_walls, base);
    return plan;
  } catch (const Error &error) {
    fail(error.status(), "in the plan, whose cells are the columns, ", error.what());
  }
}

int side_facing(const Vec3 &normal) {
  if (std::abs(normal[0]) >= std::abs(normal[1]))
    return normal[0] < 0 ? SDHDG_SIDE_X_MIN : SDHDG_SIDE_X_MAX;
  return normal[1] < 0 ? SDHDG_SIDE_Y_MIN : SDHDG_SIDE_Y_MAX;
}

Column outline_of(const Mesh &plan, std::span<const Index> vertices, Index number) {
  Column column;
  std::vector<Id> &ring = column.pillars;
  ring.assign(vertices.begin(), vertices.end());
  remove_repeats(ring);
  std::vector<Vec3> points;
  points.reserve(ring.size());
  for (const Id vertex : ring) points.push_back(plan.point(vertex));
  if (area_normal(points)[2] < 0) {
    std::ranges::reverse(ring);
    std::ranges::reverse(points);
  }
  for (std::size_t i = 0; i < ring.size(); ++i) {
    const Id edge = plan.find_triangle({ring[i], ring[(i + 1) % ring.size()], none});
    const bool is_outer = plan.facet_simplices[edge][1] == none;
    column.side_tags.push_back(is_outer ? side_facing(facet_geometry(plan, edge).normal)
                                        : SDHDG_SIDE_INACTIVE);
  }
  std::vector<int> apexes(ring.size());
  std::iota(apexes.begin(), apexes.end(), 0);
  column.triangles = triangulate(points, apexes);
  if (column.triangles.empty())
    fail(SDHDG_ERROR_MESH, "column ", number, " has no area or crosses itself; mend its vertices");
  return column;
}

/// Level n is the top of layer n, and the bottom of the one above.
class LayeredReader {
 public:
  explicit LayeredReader(const LayeredGrid &grid)
      : grid_(grid),
        plan_(checked_plan(grid.plan, grid.allow_thin_walls)),
        shape_{plan_.cell_count(), grid.layer_count, 0},
        layer_count_(static_cast<Id>(grid.layer_count)),
        states_(plan_.cell_count(), layer_count_),
        solid_range_(plan_.cell_count(), {layer_count_, none}),
        spans_(plan_.cell_count(), layer_count_),
        vertices_(plan_.host_vertex_count, layer_count_ + 1, none) {}

  TaggedMesh build() {
    const int base = grid_.plan.index_base;
    std::vector<Column> columns;
    std::vector<std::vector<Id>> columns_at(plan_.host_vertex_count);
    for (Id column = 0; column < plan_.cell_count(); ++column) {
      columns.push_back(outline_of(plan_, vertices_of_cell(grid_.plan, column), column + base));
      for (const Id pillar : columns.back().pillars) columns_at[pillar].push_back(column);
      read_states(column);
      find_spans(column);
    }
    for (Id pillar = 0; pillar < plan_.host_vertex_count; ++pillar)
      place_vertices(pillar, columns_at[pillar]);

    ColumnGrid mesher(std::move(coordinates_), shape_, base);
    mesher.columns = std::move(columns);
    for (Id layer = 0; layer < layer_count_; ++layer) {
      for (Id column = 0; column < plan_.cell_count(); ++column) {
        if (states_[column][layer] != State::inactive) add_cell(column, layer, mesher);
      }
    }
    TaggedMesh result = std::move(mesher).build(true);
    find_height_gradients(result.mesh);
    return result;
  }

 private:
  [[nodiscard]] Index place_of(Id column, Id layer) const {
    return Index{layer} * plan_.cell_count() + column;
  }
  [[nodiscard]] int tag_of(Id column, Id layer) const {
    return grid_.cell_tags.empty() ? 0 : grid_.cell_tags[place_of(column, layer)];
  }
  [[nodiscard]] double elevation(Id column, Id level) const {
    return level == 0 ? grid_.top[column] : grid_.bottoms[place_of(column, level - 1)];
  }
  [[nodiscard]] double thickness(Id column, Id layer) const {
    return elevation(column, layer) - elevation(column, layer + 1);
  }
  [[nodiscard]] bool is_solid(Id column, Id layer) const {
    return layer >= 0 && layer < layer_count_ && states_[column][layer] == State::solid;
  }
  /// Whether the column has solid cells both above and below a layer.
  [[nodiscard]] bool is_buried(Id column, Id layer) const {
    return solid_range_[column][0] < layer && layer < solid_range_[column][1];
  }

  void read_states(Id column) {
    const double width = std::sqrt(cell_geometry(plan_, column).volume);
    for (Id layer = 0; layer < layer_count_; ++layer) {
      if (tag_of(column, layer) < 0) continue;
      const double top = elevation(column, layer);
      const double bottom = elevation(column, layer + 1);
      const double least = least_thickness * std::max({width, std::abs(top), std::abs(bottom)});
      if (!(std::abs(top) + std::abs(bottom) <= max_coordinate) || top - bottom < -least) {
        fail(SDHDG_ERROR_MESH, "the cell in ",
             grid_place_text(shape_, place_of(column, layer), grid_.plan.index_base),
             " has the top ", top, " and the bottom ", bottom,
             "; both must be finite, and the bottom no higher than the top, unless it is inactive");
      }
      states_[column][layer] = top - bottom > least ? State::solid : State::flat;
      if (is_solid(column, layer))
        solid_range_[column] = {std::min(solid_range_[column][0], layer), layer};
    }
  }

  /// Beside a flat cell its layer may still have a thickness. Of the cells above and below, the
  /// thicker reaches across that, so that they meet.
  void find_spans(Id column) {
    Id above = none;  // the last solid cell, if only flat ones have followed it
    for (Id layer = 0; layer < layer_count_; ++layer) {
      if (states_[column][layer] == State::inactive) above = none;
      if (!is_solid(column, layer)) continue;
      spans_[column][layer] = {layer, layer + 1};
      if (above != none && thickness(column, above) >= thickness(column, layer)) {
        spans_[column][above][1] = layer;
      } else if (above != none) {
        spans_[column][layer][0] = above + 1;
      }
      above = layer;
    }
  }

  /// Over the columns that have a solid cell at the level; NaN if none has.
  [[nodiscard]] double mean_elevation(std::span<const Id> columns, Id level) const {
    double mean = std::nan("");
    int count = 0;
    for (const Id column : columns) {
      if (!is_solid(column, level - 1) && !is_solid(column, level)) continue;
      ++count;
      mean =
          count == 1 ? elevation(column, level) : mean + (elevation(column, level) - mean) / count;
    }
    return mean;
  }

  /// Of the solid cells in the layers from `first` up to `end`; infinite if there is none.
  [[nodiscard]] double thinnest(std::span<const Id> columns, Id first, Id end) const {
    double least = HUGE_VAL;
    for (const Id column : columns) {
      for (Id layer = first; layer < end; ++layer) {
        if (is_solid(column, layer)) least = std::min(least, thickness(column, layer));
      }
    }
    return least;
  }

  /// How far below a layer's top its bottom must lie; 0 if they must be one vertex.
  [[nodiscard]] double least_drop(std::span<const Id> columns, Id layer, double least_gap) const {
    const double least_cell = thinnest(columns, layer, layer + 1);
    if (least_cell < HUGE_VAL) return least_share_of_cell * least_cell;
    const auto any_buried = [&](State state) {
      return std::ranges::any_of(columns, [&](Id column) {
        return states_[column][layer] == state && is_buried(column, layer);
      });
    };
    return any_buried(State::flat) && !any_buried(State::inactive) ? 0 : least_gap;
  }

  void place_vertices(Id pillar, std::span<const Id> columns) {
    const double least_gap = least_share_of_gap * thinnest(columns, 0, layer_count_);
    Id vertex = none;
    double drop = 0;  // at least, since that vertex
    for (Id level = 0; level <= layer_count_; ++level) {
      if (vertex != none) drop = std::max(drop, least_drop(columns, level - 1, least_gap));
      double z = mean_elevation(columns, level);
      if (std::isnan(z)) continue;
      if (vertex == none || drop > 0) {
        if (vertex != none) z = std::min(z, coordinates_.back() - drop);
        vertex = count_of(vertex_pillars_);
        vertex_pillars_.push_back(pillar);
        coordinates_.insert(coordinates_.end(),
                            {plan_.point(pillar)[0], plan_.point(pillar)[1], z});
      }
      vertices_[pillar][level] = vertex;
      drop = 0;
    }
  }

  void add_cell(Id column, Id layer, ColumnGrid &mesher) const {
    std::vector<Id> corners;
    for (const Id level : spans_[column][layer]) {
      for (const Id pillar : mesher.columns[column].pillars)
        corners.push_back(vertices_[pillar][level]);
    }
    const auto cap_tag = [&](Id first, Id end, int side) {
      const State *states = states_[column];
      return std::find(states + first, states + end, State::inactive) == states + end
                 ? side
                 : SDHDG_SIDE_INACTIVE;
    };
    mesher.add_cell(
        {column,
         place_of(column, layer),
         tag_of(column, layer),
         {cap_tag(0, layer, SDHDG_SIDE_Z_MAX), cap_tag(layer, layer_count_, SDHDG_SIDE_Z_MIN)}},
        corners);
  }

  /// How far a vertex of a cell's simplex would rise if the cell were flat, as the host stated it.
  [[nodiscard]] double rise_of(const Mesh &mesh, Id vertex, Id column, Id layer) const {
    const double z = mesh.point(vertex)[2];
    double share = 0.5;  // of the thickness, from the top; an added centre is halfway
    if (vertex < mesh.host_vertex_count) {
      const Id *levels = vertices_[vertex_pillars_[vertex]];
      const double top = mesh.point(levels[spans_[column][layer][0]])[2];
      share = (top - z) / (top - mesh.point(levels[spans_[column][layer][1]])[2]);
    }
    return std::lerp(elevation(column, layer), elevation(column, layer + 1), share) - z;
  }

  void find_height_gradients(Mesh &mesh) const {
    constexpr Vec3 upward{0, 0, 1};
    std::vector<Vec3> gradients(mesh.simplex_count(), upward);
    std::vector<double> heights;
    for (Id simplex = 0; simplex < mesh.simplex_count(); ++simplex) {
      const Index place = mesh.grid_places[mesh.simplex_cell[simplex]];
      const auto rise = [&](int corner) {
        return rise_of(mesh, mesh.simplex_vertices[simplex][corner],
                       static_cast<Id>(place % shape_[0]), static_cast<Id>(place / shape_[0]));
      };
      const SimplexGeometry geometry = simplex_geometry(mesh, simplex);
      const double first = rise(0);
      heights.push_back(geometry.origin[2] + first);
      for (int corner = 1; corner < 4; ++corner)
        gradients[simplex] =
            gradients[simplex] + (rise(corner) - first) * geometry.gradient(corner);
    }
    if (std::ranges::count(gradients, upward) == mesh.simplex_count()) return;
    mesh.height_gradients = std::move(gradients);
    mesh.stated_heights = std::move(heights);
  }

  const LayeredGrid &grid_;
  Mesh plan_;
  std::array<Index, 3> shape_;
  Id layer_count_;
  Table<State> states_;                         // [column][layer]
  std::vector<std::array<Id, 2>> solid_range_;  // [column]: its first and last solid layer
  Table<std::array<Id, 2>>
      spans_;           // [column][layer]: the levels of a cell's corners; equal if flat
  Table<Id> vertices_;  // [pillar][level]
  std::vector<Id> vertex_pillars_;
  std::vector<double> coordinates_;
};

}  // namespace

TaggedMesh layered_mesh(const LayeredGrid &grid) { return LayeredReader(grid).build(); }

}  // namespace sdhdg
