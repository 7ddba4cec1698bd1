#include "nonlinear/linear_model.hpp"

#include <atomic>

namespace sdhdg {
namespace {

using BatchVector = std::array<Pack, max_velocity_size + max_trace_size>;

}  // namespace

LinearModel::LinearModel(const Spaces &spaces, const SampledData &data, CellOperators &operators,
                         const FlowSpace &space, ThreadPool &pool)
    : spaces_(spaces),
      space_(space),
      pool_(pool),
      terms_(spaces, data, operators),
      cells_(spaces, operators),
      forchheimer_(spaces, data, operators) {
  if (spaces.conditions.physics.in_stokes()) operators.stokes_tangent = &cells_;
  if (spaces.conditions.physics.forchheimer) operators.darcy_tangent = &forchheimer_;
}

double LinearModel::bytes() const {
  return (space_.batches(stokes) > 0 ? cells_.bytes() : 0) +
         (space_.batches(darcy) > 0 ? forchheimer_.bytes() : 0);
}

void LinearModel::update() {
  if (spaces_.conditions.physics.in_stokes()) terms_.update();
}

void LinearModel::take_loads(const Loads &loads) {
  const ReferenceElement &e = spaces_.element;
  given_node_force_ = loads.node_force;
  for (const Region region : regions) {
    const Id batches = space_.batches(region);
    if (batches == 0) continue;
    given_force_[region] = loads.force[region];
    if (loads.force[region].empty()) given_force_[region].assign(batches, e.velocity_size);
    loaded_[region].assign(batches, e.velocity_size);
    added_[region].assign(batches, e.velocity_size);
    const int trace = spaces_.cells.layouts[spaces_.batches.layout_of(batches - 1)].size;
    remainder_[region].assign(batches, e.velocity_size + (region == stokes ? trace : 0));
  }
  if (space_.batches(stokes) > 0) scratch_.assign(pool_.size(), terms_.scratch_size());
}

bool LinearModel::linearize(const Flow &flow, const Linearization &how) {
  std::atomic<bool> is_singular = false;
  if (space_.batches(stokes) > 0) {
    cells_.allocate();
    scratch_.assign(pool_.size(), terms_.scratch_size());
  }
  pool_.for_each(space_.batches(stokes), [&](Id batch, int thread) {
    BatchVector local;
    BatchVector force;
    space_.gather(flow, stokes, batch, local.data());
    terms_.evaluate(batch, how, true, local.data(), force.data(), cells_.tangent(batch),
                    scratch_[thread]);
    if (!cells_.factor(batch)) is_singular = true;
  });
  if (space_.batches(darcy) > 0) forchheimer_.allocate();
  pool_.for_each(space_.batches(darcy), [&](Id batch, int /*thread*/) {
    BatchVector local;
    space_.gather(flow, darcy, batch, local.data());
    forchheimer_.linearize(batch, how, local.data());
  });
  return !spaces_.cells.communicator.any(is_singular);
}

void LinearModel::find_remainder(const Flow &flow, double inertia, bool with_rim) {
  const ReferenceElement &e = spaces_.element;
  for (const Region region : regions) {
    pool_.for_each(space_.batches(region), [&](Id batch, int thread) {
      BatchVector local;
      Pack *force = remainder_[region][batch];
      space_.gather(flow, region, batch, local.data());
      if (region == darcy) return forchheimer_.find_remainder(batch, local.data(), force);
      terms_.evaluate(batch, {Linearization::newton, inertia}, with_rim, local.data(), force,
                      nullptr, scratch_[thread]);
      cells_.subtract_from_product(batch, local.data(), force);
    });
  }
  node_remainder_.assign(spaces_.trace.node_count(), {});
  if (space_.batches(stokes) == 0) return;
  for (Id position = 0; position < spaces_.cells.count(stokes); ++position) {
    int entry = e.velocity_size;
    for (const Id node : spaces_.trace.nodes_of_cell(position)) {
      for (int i = 0; i < e.dim; ++i)
        node_remainder_[node][i] += entry_of(remainder_[stokes], position, entry++);
    }
  }
}

void LinearModel::load(const Flow *flow, double inertia, Loads &loads) {
  if (flow != nullptr) {
    find_remainder(*flow, inertia, true);
  } else {
    for (Table<Pack> &table : remainder_) table.fill(Pack{});
    node_remainder_.assign(spaces_.trace.node_count(), {});
  }
  for (const Region region : regions) {
    if (space_.batches(region) == 0) continue;
    if (loads.force[region].empty()) loads.force[region] = given_force_[region];
    for (Id batch = 0; batch < space_.batches(region); ++batch) {
      for (int v = 0; v < spaces_.element.velocity_size; ++v) {
        const Pack &remainder = remainder_[region][batch][v];
        added_[region][batch][v].v = remainder.v - loaded_[region][batch][v].v;
        loaded_[region][batch][v] = remainder;
        loads.force[region][batch][v].v = given_force_[region][batch][v].v + remainder.v;
      }
    }
  }
  for (Id node = 0; node < spaces_.trace.node_count(); ++node) {
    loads.node_force[node] =
        given_node_force_[node] +
        spaces_.trace.to_axes(spaces_.trace.entity_of(node), node_remainder_[node]);
  }
}

void LinearModel::restore_momentum(const Flow &flow, State &state) {
  if (space_.batches(stokes) == 0) return;
  find_remainder(flow, 1, false);
  for (Id node = 0; node < spaces_.trace.node_count(); ++node)
    state.momentum[node] = state.momentum[node] - node_remainder_[node];
}

}  // namespace sdhdg
