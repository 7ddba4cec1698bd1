#include "scheme/loads/port_heads.hpp"

namespace sdhdg {

void PortHeads::update() {
  forces_.reset(spaces_.port_count());
  for (const RimFacet &facet : spaces_.rim) {
    if (facet.port == none) continue;
    forces_.include(facet.port, data_.force[facet.any_simplex()], spaces_.element.cell_rule.size());
  }
  forces_.finish(spaces_.cells.communicator);
  profiles_.resize(spaces_.port_count());
  for (Id port = 0; port < spaces_.port_count(); ++port)
    profiles_[port] =
        forces_.is_empty(port) || forces_.is_uniform(port) ? Profile{} : find_profile(port);
}

PortHeads::Profile PortHeads::find_profile(Id port) const {
  struct Patch {
    Vec3 force;
    std::array<Vec3, 3> corners;
  };
  std::vector<Patch> patches;
  for (const RimFacet &facet : spaces_.rim) {
    if (facet.port != port) continue;
    const FacetGeometry &g = facet.geometry;
    const Vec3 start = g.origin - spaces_.cells.domain.part->origin;
    patches.push_back({mean_force(data_.force[facet.any_simplex()], spaces_.element.cell_rule),
                       {start, start + g.edges[0], start + g.edges[spaces_.element.dim - 2]}});
  }
  patches = spaces_.cells.communicator.all_gather(std::move(patches));
  const Vec3 strongest = std::ranges::max(patches, {}, [](const Patch &patch) {
                           return std::pair(norm(patch.force), patch.force);
                         }).force;
  if (norm(strongest) == 0) return {};
  Profile profile{1 / norm(strongest) * strongest, {}};

  struct Edge {
    double height;
    int step;  // 1 where a patch begins, and -1 where it ends
    double excess;

    auto operator<=>(const Edge &) const = default;
  };
  std::vector<Edge> edges;
  for (const auto &[force, corners] : patches) {
    const auto [low, high] =
        std::minmax({dot(profile.axis, corners[0]), dot(profile.axis, corners[1]),
                     dot(profile.axis, corners[2])});
    const double excess = dot(profile.axis, force - forces_.middle(port));
    edges.insert(edges.end(), {{low, 1, excess}, {high, -1, excess}});
  }
  std::sort(edges.begin(), edges.end());
  Layer layer{edges[0].height, 0, 0};
  double sum = 0;
  int count = 0;
  for (const auto &[height, step, excess] : edges) {
    sum += step * excess;
    count += step;
    layer = {height, layer.pressure + layer.slope * (height - layer.height),
             count > 0 ? sum / count : 0};
    profile.layers.push_back(layer);
  }
  return profile;
}

double PortHeads::pressure(Id port, const Vec3 &point, const Vec3 &taken_out) const {
  const double uniform = dot(forces_.middle(port) - taken_out, point);
  const auto &[axis, layers] = profiles_[port];
  const double height = dot(axis, point);
  const auto after = std::ranges::upper_bound(layers, height, {}, &Layer::height);
  if (after == layers.begin()) return uniform;
  return uniform + after[-1].pressure + after[-1].slope * (height - after[-1].height);
}

}  // namespace sdhdg
