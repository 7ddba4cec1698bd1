#include "nonlinear/forchheimer.hpp"

namespace sdhdg {

double Forchheimer::bytes() const {
  return static_cast<double>(sizeof(Tangent)) * spaces_.cells.count(darcy) *
         spaces_.element.cell_rule.size();
}

void Forchheimer::allocate() {
  tangents_.assign(Index{spaces_.batches.count(darcy)} * lanes, spaces_.element.cell_rule.size());
}

void Forchheimer::evaluate(const Pack *velocity, PointValues &values) const {
  const ReferenceElement &e = spaces_.element;
  std::array<Pack, max_velocity_size> modes;
  multiply_transposed(e.velocity_modes, e.velocity_size, velocity, modes.data());
  for (Index a = 0; a < e.dim; ++a)
    multiply(e.cell_values, &modes[a * e.scalar_size], values[a].data());
}

Vec3 Forchheimer::velocity_at(const PointValues &values, Id simplex, int lane, int point) const {
  const SimplexGeometry &geometry = spaces_.cells.geometry[simplex];
  Vec3 reference{};
  for (int a = 0; a < geometry.dim; ++a) reference[a] = values[a][point][lane];
  return 1 / geometry.volume * (geometry.jacobian * reference);
}

void Forchheimer::linearize(Id batch, const Linearization &how, const Pack *velocity) {
  PointValues values;
  evaluate(velocity, values);
  for (int lane = 0; lane < lanes; ++lane) {
    const Id simplex = spaces_.batches.simplex_at(darcy, batch, lane);
    const Sample given = data_.forchheimer[simplex];
    for (int q = 0; q < tangents_.columns(); ++q) {
      const Vec3 u = velocity_at(values, simplex, lane, q);
      const double speed = norm(u);
      Tangent &tangent = tangents_[batch * lanes + lane][q] = {};
      if (speed == 0 || given.scalar(q) == 0) continue;
      tangent.friction =
          how.coefficient(1 / operators_.mobility_range[simplex][1], given.scalar(q) * speed);
      if (how.kind == Linearization::newton)
        tangent.along = std::sqrt(tangent.friction) / speed * u;
    }
  }
}

void Forchheimer::find_remainder(Id batch, const Pack *velocity, Pack *force) const {
  const ReferenceElement &e = spaces_.element;
  PointValues values;
  evaluate(velocity, values);
  for (int lane = 0; lane < lanes; ++lane) {
    const Id simplex = spaces_.batches.simplex_at(darcy, batch, lane);
    const Sample given = data_.forchheimer[simplex];
    for (int q = 0; q < tangents_.columns(); ++q) {
      const Vec3 u = velocity_at(values, simplex, lane, q);
      const Tangent &tangent = tangents_[batch * lanes + lane][q];
      const Vec3 pulled_back = transposed_times(spaces_.cells.geometry[simplex].jacobian,
                                                (tangent.friction - given.scalar(q) * norm(u)) * u +
                                                    dot(tangent.along, u) * tangent.along);
      for (int a = 0; a < e.dim; ++a) values[a][q][lane] = pulled_back[a];
    }
  }
  std::array<Pack, max_velocity_size> modes;
  for (Index a = 0; a < e.dim; ++a)
    multiply_transposed(e.cell_moments, e.scalar_size, values[a].data(), &modes[a * e.scalar_size]);
  multiply(e.velocity_modes, modes.data(), force);
}

bool Forchheimer::add_to(Id simplex, bool varies, std::span<Mat3> resistivity) const {
  if (tangents_.empty()) return false;
  const std::span tangents(tangents_[spaces_.batches.position[simplex]], tangents_.columns());
  if (std::ranges::all_of(tangents, [](const Tangent &at) { return at.friction == 0; }))
    return false;
  if (!varies) std::fill_n(resistivity.begin() + 1, tangents.size() - 1, resistivity[0]);
  const SimplexGeometry &geometry = spaces_.cells.geometry[simplex];
  Mat3 metric{};
  for (int a = 0; a < geometry.dim; ++a) {
    for (const Vec3 &entries : geometry.jacobian) metric[a] = metric[a] + entries[a] * entries;
  }
  for (std::size_t q = 0; q < tangents.size(); ++q) {
    const Vec3 along = transposed_times(geometry.jacobian, tangents[q].along);
    for (int a = 0; a < geometry.dim; ++a) {
      resistivity[q][a] =
          resistivity[q][a] +
          1 / geometry.volume * (tangents[q].friction * metric[a] + along[a] * along);
    }
  }
  return true;
}

}  // namespace sdhdg
