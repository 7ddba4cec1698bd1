#include "wells/line_field.hpp"

namespace sdhdg {

/// Halves the facet until each part, seen along the line, is no wider than it is far from it.
void LineField::add(const PatchFacet &facet, const Vec3 &through, double weight,
                    FacetMoments &moments) const {
  const int count = element_.dim;
  const Vec3 start = across(facet.corners[0] - through);
  const Vec3 first = across(facet.corners[1] - facet.corners[0]);
  const Vec3 second = count == 3 ? across(facet.corners[2] - facet.corners[0]) : Vec3{};
  const auto offset = [&](const Vec3 &s) { return s[0] * first + s[1] * second; };
  struct Part {
    std::array<Vec3, 3> corners;  // on the reference facet
    double area;
  };
  std::vector<Part> parts = {{{Vec3{}, {1, 0, 0}, {0, count - 2.0, 0}}, facet.area}};
  while (!parts.empty()) {
    Part part = parts.back();
    parts.pop_back();
    auto &s = part.corners;
    int widest = 0;
    const auto width = [&](int i) { return norm(offset(s[(i + 1) % count] - s[i])); };
    for (int i = 1; i < count; ++i) widest = width(i) > width(widest) ? i : widest;
    const Vec3 centroid = 1.0 / count * (s[0] + s[1] + s[2]);
    if (width(widest) > std::max(core_, norm(start + offset(centroid)))) {
      const Vec3 middle = 0.5 * (s[widest] + s[(widest + 1) % count]);
      part.area /= 2;
      for (const int end : {widest, (widest + 1) % count})
        parts.emplace_back(part).corners[end] = middle;
      continue;
    }
    const Quadrature &rule = element_.facet_rule;
    for (int q = 0; q < rule.size(); ++q) {
      const Vec3 &t = rule.points[q];
      const Vec3 point = s[0] + t[0] * (s[1] - s[0]) + (count == 3 ? t[1] : 0) * (s[2] - s[0]);
      const Vec3 radius = start + offset(point);
      const double square = std::max(dot(radius, radius), core_ * core_);
      const double scale = weight * part.area * rule.weights[q];
      const double pressure = -scale * std::log(square) / 2;
      const double flux = scale * dot(radius, facet.normal) / square;
      std::array<double, max_facet_basis_size> values;
      basis_.evaluate(point, values.data());
      for (int i = 0; i < element_.facet_size; ++i) {
        moments.pressure[i] += pressure * values[i];
        moments.flux[i] += flux * values[i];
      }
    }
  }
}

}  // namespace sdhdg
