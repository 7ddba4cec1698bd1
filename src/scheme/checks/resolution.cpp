#include "scheme/checks/resolution.hpp"

#include <algorithm>

namespace sdhdg {
namespace {

/// The normals of some walls, with those that are nearly alike kept once.
class WallNormals {
 public:
  void add(const Vec3 &normal) {
    const auto is_alike = [&](const Vec3 &other) { return dot(normal, other) > 0.9; };
    if (std::ranges::none_of(normals_, is_alike)) normals_.push_back(normal);
  }
  void add(const WallNormals &other) {
    for (const Vec3 &normal : other.normals_) add(normal);
  }
  [[nodiscard]] bool empty() const { return normals_.empty(); }

  /// 0 if no two walls face each other, 1 for a slot, and 2 for a duct.
  [[nodiscard]] int closed_directions() const {
    Vec3 first{};
    for (const Vec3 &a : normals_) {
      for (const Vec3 &b : normals_) {
        if (dot(a, b) > -0.4) continue;
        const Vec3 across = 1 / norm(a - b) * (a - b);
        if (first == Vec3{}) first = across;
        if (std::abs(dot(first, across)) < 0.6) return 2;
      }
    }
    return first == Vec3{} ? 0 : 1;
  }

 private:
  std::vector<Vec3> normals_;
};

/// The places that have too few cells across.
struct Narrows {
  Id count = 0;
  Id simplex = none;

  void include(Id at) {
    if (count++ == 0) simplex = at;
  }
};

/// [vertex]: the walls and beds there that stop the flow along them.
std::vector<WallNormals> walls_at_vertices(const Spaces &spaces,
                                           const RimOperators &rim_operators) {
  const Mesh &mesh = spaces.cells.mesh;
  std::vector<WallNormals> walls(mesh.vertex_count());
  for (Id r = 0; r < count_of(spaces.rim); ++r) {
    const RimFacet &facet = spaces.rim[r];
    if (facet.simplex[stokes] == none || !rim_operators.stops_slip(r)) continue;
    for (int v = 0; v < mesh.dim; ++v)
      walls[mesh.facet_vertices[facet.facet][v]].add(facet.geometry.normal);
  }
  return walls;
}

}  // namespace

/// The flow in a slot is of degree 2, and in a duct of about degree 4.
void warn_of_coarse_conduits(const Spaces &spaces, const RimOperators &rim_operators,
                             const Reporter &reporter) {
  const Cells &cells = spaces.cells;
  const int order = spaces.element.order;
  if (reporter.log_callback == nullptr || order >= 2 * (spaces.element.dim - 1)) return;
  const std::vector<WallNormals> walls = walls_at_vertices(spaces, rim_operators);
  const auto vertices_of = [&](Id simplex) {
    return std::span(cells.mesh.simplex_vertices[simplex]).first(spaces.element.sides);
  };

  // Across one cell, a simplex touches the opposite walls. Across two, a vertex's simplices do.
  std::array<Narrows, 2> narrows;
  std::vector<WallNormals> around(order == 1 ? walls.size() : 0);
  for (const Id simplex : cells.simplices[stokes]) {
    WallNormals touched;
    for (const Id vertex : vertices_of(simplex)) touched.add(walls[vertex]);
    if (touched.closed_directions() >= (order == 1 ? 1 : 2)) narrows[0].include(simplex);
    if (order > 1) continue;
    for (const Id vertex : vertices_of(simplex)) around[vertex].add(touched);
  }
  for (const Id simplex : cells.simplices[stokes]) {
    const auto is_between_walls = [&](Id vertex) {
      return walls[vertex].empty() && around[vertex].closed_directions() > 0;
    };
    if (order == 1 && std::ranges::any_of(vertices_of(simplex), is_between_walls))
      narrows[1].include(simplex);
  }

  for (const int across : {1, 2}) {
    // A few such cells are the tip of a wedge, not a conduit.
    const auto [count, simplex] = narrows[across - 1];
    if (count < 8 * across * (spaces.element.dim - 1) && 4 * count <= cells.count(stokes)) continue;
    return reporter.warn(text("the free flow at ", cells.describe(simplex), " has only ", across,
                              across == 1 ? " cell" : " cells",
                              " across between its walls, too few for order ", order,
                              ", so the flow through it may be far off; use more cells across, or "
                              "raise the option order to ",
                              order == 1 ? 2 : 4));
  }
}

void warn_of_short_steps(const Spaces &spaces, const SampledData &data,
                         const CellOperators &operators, const Reporter &reporter) {
  // Of kappa dt / (S h^2). Above it the overshoot is below 2% of the change.
  const double shortest = spaces.element.order == 2 ? 0.3 : 0.1;
  if (reporter.log_callback == nullptr) return;
  for (const RimFacet &facet : spaces.rim) {
    const Id simplex = facet.simplex[darcy];
    if (simplex == none || facet.kind->fixes_flux() || !operators.stores(simplex)) continue;
    const double height =
        spaces.element.dim * spaces.cells.geometry[simplex].volume / facet.geometry.area;
    const Mat3 conductivity = data.conductivity[simplex].tensor(0, spaces.element.dim);
    const double largest = std::max({conductivity[0][0], conductivity[1][1], conductivity[2][2]});
    const Vec3 &normal = facet.geometry.normal;
    const double mobility =
        operators.mobility_range[simplex][1] * dot(normal, conductivity * normal) / largest;
    const double storage = data.storage[simplex].largest(spaces.element.cell_rule.size());
    const double reach = mobility / (operators.parameters(darcy).rate * storage * height * height);
    if (reach >= shortest) continue;
    return reporter.warn(text(
        "the time step is too short for the pressure to cross ", spaces.cells.describe(simplex),
        " from its boundary: kappa dt / (S h^2) is ", reach,
        ". After a sudden change there, pressures at points may overshoot; read cell means, or use "
        "longer steps or thinner cells to bring it above ",
        shortest));
  }
}

}  // namespace sdhdg
