#include "scheme/loads/closed_storage.hpp"

#include <algorithm>

namespace sdhdg {

ClosedStorage::ClosedStorage(const Spaces &spaces, const SampledData &data,
                             const CellOperators &operators, std::span<const char> is_closed)
    : spaces_(spaces), capacity_(spaces.pieces.count) {
  const Cells &cells = spaces.cells;
  const ReferenceElement &e = spaces.element;
  const double rate = operators.parameters(darcy).rate;
  if (!cells.communicator.any(rate > 0) || std::ranges::count(is_closed, 1) == 0) return;

  moments_.assign(cells.count(darcy), e.pressure_size);
  std::vector<double> conductance(spaces.pieces.count);  // the greatest of a cell
  for (Id position = 0; position < cells.count(darcy); ++position) {
    const Id simplex = spaces.batches.simplices[darcy][position];
    const Id piece = spaces.pieces.of_simplex[simplex];
    if (is_closed[piece] == 0) continue;
    const Sample storage = data.storage[simplex];
    const double volume = cells.geometry[simplex].volume;
    double *moments = moments_[position];
    moments[0] = rate * volume * storage.scalar();
    if (storage.varies()) {
      for (int q = 0; q < e.cell_rule.size(); ++q) {
        for (int j = 0; j < e.pressure_size; ++j)
          moments[j] +=
              rate * volume * (storage.scalar(q) - storage.scalar()) * e.cell_moments[q][j];
      }
    }
    capacity_[piece] += moments[0];
    const double height = cells.least_height(simplex);
    conductance[piece] = std::max(
        conductance[piece], operators.mobility_range[simplex][1] * volume / (height * height));
  }
  cells.communicator.reduce(capacity_, Reduction::sum);
  cells.communicator.reduce(conductance, Reduction::max);
  for (Id piece = 0; piece < spaces.pieces.count; ++piece) {
    if (capacity_[piece] > conductance[piece]) capacity_[piece] = 0;
    any_ = any_ || capacity_[piece] > 0;
  }
}

void ClosedStorage::find_missing(const Table<Pack> *pressure, const Loads &loads) {
  // The sums, and then what their additions lost.
  const Id pieces = spaces_.pieces.count;
  missing_.assign(2 * pieces, 0);
  for (Id position = 0; position < moments_.rows(); ++position) {
    const Id piece = spaces_.pieces.of_simplex[spaces_.batches.simplices[darcy][position]];
    for (int j = 0; j < moments_.columns(); ++j) {
      const double now = pressure == nullptr ? 0 : entry_of(*pressure, position, j);
      const double before = loads.history.empty() ? 0 : entry_of(loads.history, position, j);
      const auto [sum, lost] = two_sum(missing_[piece], -moments_[position][j] * (now - before));
      missing_[piece] = sum;
      missing_[pieces + piece] += lost;
    }
  }
  spaces_.cells.communicator.reduce(missing_, Reduction::sum);
  for (Id piece = 0; piece < pieces; ++piece) {
    const double missing = (missing_[piece] + loads.net_inflow[piece]) + missing_[pieces + piece];
    missing_[piece] = capacity_[piece] > 0 ? missing : 0;
  }
  missing_.resize(pieces);
}

void ClosedStorage::centre_datum(Loads &loads) {
  if (!any_) return;
  find_missing(nullptr, loads);
  for (Id piece = 0; piece < spaces_.pieces.count; ++piece) {
    if (capacity_[piece] == 0) continue;
    missing_[piece] /= capacity_[piece];
    loads.reference.datum[piece] += missing_[piece];
  }
  for (Id position = 0; position < moments_.rows(); ++position) {
    const Id piece = spaces_.pieces.of_simplex[spaces_.batches.simplices[darcy][position]];
    entry_of(loads.history, position, 0) -= missing_[piece];
  }
}

std::span<const double> ClosedStorage::restore_level(const Table<Pack> &pressure, Loads &loads) {
  if (!any_) return {};
  find_missing(&pressure, loads);
  for (Id piece = 0; piece < spaces_.pieces.count; ++piece) {
    if (capacity_[piece] > 0) loads.reference.datum[piece] += missing_[piece] / capacity_[piece];
  }
  return missing_;
}

}  // namespace sdhdg
