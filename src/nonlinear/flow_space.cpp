#include "nonlinear/flow_space.hpp"

#include <cstring>

namespace sdhdg {
namespace {

/// The unit of the entries that are not measured.
constexpr double unmeasured = 0x1p200;

}  // namespace

FlowSpace::FlowSpace(const Spaces &spaces)
    : spaces_(spaces), width_{spaces.element.solenoidal_size, spaces.element.velocity_size} {
  const Physics &physics = spaces.conditions.physics;
  batches_ = {physics.in_stokes() ? spaces.batches.count(stokes) : 0,
              physics.forchheimer ? spaces.batches.count(darcy) : 0};
  for (const Region region : regions) {
    first_[region] = size_;
    size_ += Index{batches_[region]} * width_[region] * lanes;
  }
  first_node_ = size_;
  if (physics.in_stokes()) size_ += Index{spaces.trace.node_count()} * spaces.element.dim;
  // The coefficients are fluxes.
  for (const SimplexGeometry &geometry : spaces.cells.geometry)
    weights_.push_back(geometry.dim == 2 ? 1 : 1 / std::cbrt(geometry.volume));
}

template <class Visit>
void FlowSpace::for_each_cell(const Visit &visit) const {
  for (const Region region : regions) {
    if (batches_[region] == 0) continue;
    for (Id position = 0; position < spaces_.cells.count(region); ++position) {
      visit(region, spaces_.batches.simplices[region][position],
            first_[region] + Index{position / lanes} * width_[region] * lanes + position % lanes);
    }
  }
}

void FlowSpace::read(const State &state, Flow &flow) const {
  flow.resize(size_);
  double *out = flow.data();
  for (const Region region : regions) {
    for (Id batch = 0; batch < batches_[region]; ++batch, out += Index{width_[region]} * lanes)
      std::memcpy(out, state.velocity[region][batch], width_[region] * sizeof(Pack));
  }
  if (first_node_ == size_) return;
  for (const Vec3 &node : state.trace) out = std::copy_n(node.begin(), spaces_.element.dim, out);
}

void FlowSpace::gather(const Flow &flow, Region region, Id batch, Pack *out) const {
  std::memcpy(out, &flow[first_[region] + Index{batch} * width_[region] * lanes],
              width_[region] * sizeof(Pack));
  const int dim = spaces_.element.dim;
  for (int lane = 0; lane < lanes && region == stokes; ++lane) {
    Pack *trace = out + width_[region];
    for (const Index node :
         spaces_.trace.nodes_of_cell(spaces_.batches.position_at(stokes, batch, lane))) {
      for (int i = 0; i < dim; ++i) (*trace++)[lane] = flow[first_node_ + node * dim + i];
    }
  }
}

void FlowSpace::set_units(const Flow &flow) {
  std::array<double, 2> squares{};
  for_each_cell([&](Region region, Id simplex, Index first) {
    for (Index v = 0; v < width_[region]; ++v)
      squares[region] += weights_[simplex] * flow[first + v * lanes] * flow[first + v * lanes];
  });
  spaces_.cells.communicator.reduce(squares, Reduction::sum);
  units_.assign(size_, unmeasured);
  for_each_cell([&](Region region, Id simplex, Index first) {
    const double unit = squares[region] > 0 ? std::sqrt(squares[region] / weights_[simplex]) : 1;
    for (Index v = 0; v < width_[region]; ++v) units_[first + v * lanes] = unit;
  });
}

double FlowSpace::length(const Flow &a, const Flow &b) const {
  double square = 0;
  for (Index i = 0; i < first_node_; ++i) {
    const double difference = (a[i] - b[i]) / units_[i];
    square += difference * difference;
  }
  return std::sqrt(spaces_.cells.communicator.sum(square));
}

double FlowSpace::worst_change(const Flow &a, const Flow &b) const {
  Table<double> squares(spaces_.bodies.count + spaces_.pieces.count, 2);
  for_each_cell([&](Region region, Id simplex, Index first) {
    double *sums =
        squares[region == stokes ? spaces_.bodies.of_simplex[simplex]
                                 : spaces_.bodies.count + spaces_.pieces.of_simplex[simplex]];
    for (Index i = first; i < first + Index{width_[region]} * lanes; i += lanes) {
      sums[0] += weights_[simplex] * (a[i] - b[i]) * (a[i] - b[i]);
      sums[1] += weights_[simplex] * a[i] * a[i];
    }
  });
  spaces_.cells.communicator.reduce(squares.flat(), Reduction::sum);
  double worst = 0;
  for (Index group = 0; group < squares.rows(); ++group) {
    if (!std::isfinite(squares[group][0] + squares[group][1])) return HUGE_VAL;
    if (squares[group][0] > 0) worst = std::max(worst, squares[group][0] / squares[group][1]);
  }
  return std::sqrt(worst);
}

}  // namespace sdhdg
