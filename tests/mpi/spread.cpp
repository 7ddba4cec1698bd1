#include "spread.hpp"

#include <algorithm>
#include <cmath>
#include <set>

namespace support {
namespace {

std::vector<double> means_of(const Handle &handle, bool of_velocity) {
  std::vector<double> means(handle.cell_count() * (of_velocity ? handle.dim() : 1));
  handle.ok(sdhdg_get_cell_means(handle, handle.cell_count(), of_velocity ? means.data() : nullptr,
                                 of_velocity ? nullptr : means.data()));
  return means;
}

std::array<std::vector<double>, 5> totals_of(const Handle &handle, const std::vector<int> &tags) {
  std::array<std::vector<double>, 5> totals;
  for (const int tag : tags) {
    Point force{};
    handle.ok(sdhdg_get_force(handle, tag, handle.dim(), force.data()));
    totals[0].push_back(handle.total_flux(tag));
    totals[1].insert(totals[1].end(), force.begin(), force.end());
  }
  totals[2] = {handle.velocity_error([](const Point &) { return Point{}; })};
  totals[3] = {handle.pressure_error([](const Point &) { return 0.0; })};
  for (const int region : std::array<int, 2>{SDHDG_DARCY, SDHDG_ALL}) {
    for (int term = SDHDG_BUDGET_BOUNDARY_IN; term <= SDHDG_BUDGET_IMBALANCE; ++term) {
      handle.ok(sdhdg_get_budget(handle, region, SDHDG_ALL, term, &totals[4].emplace_back()));
    }
  }
  return totals;
}

}  // namespace

int rank_in(MPI_Comm communicator) {
  int rank = 0;
  MPI_Comm_rank(communicator, &rank);
  return rank;
}

int size_of(MPI_Comm communicator) {
  int size = 0;
  MPI_Comm_size(communicator, &size);
  return size;
}

Spread::Spread(const TestMesh &mesh, int order, Dealing dealing, MPI_Comm communicator)
    : communicator_(communicator) {
  ok(sdhdg_set_communicator(*this, MPI_Comm_c2f(communicator)));
  set_option("order", std::to_string(order));
  if (dealing == Dealing::by_library) {
    set_mesh(rank_in(communicator) == 0 ? mesh : TestMesh{mesh.dim, {}, {}, {}, {}, {}});
    cells_.resize(cell_count());
    ok(sdhdg_get_cell_numbers(*this, cell_count(), cells_.data()));
  } else {
    set_part(mesh, dealing);
  }
  for (const int tag : std::set(mesh.cell_tags.begin(), mesh.cell_tags.end()))
    ok(sdhdg_set_region(*this, tag, tag));
  const std::set tags(mesh.facet_tags.begin(), mesh.facet_tags.end());
  facet_tags_.assign(tags.begin(), tags.end());
}

void Spread::set_part(const TestMesh &mesh, Dealing dealing) {
  const int size = size_of(communicator_);
  Random random(size);
  TestMesh own;
  std::map<sdhdg_index, std::vector<sdhdg_index>, std::greater<>> cells_at;
  for (sdhdg_index cell = 0; cell < std::ssize(mesh.cells); ++cell) {
    auto rank = random.below(size);
    if (dealing == Dealing::one_rank_empty && size > 1) rank = 1 + random.below(size - 1);
    if (dealing == Dealing::by_region && size > 1)
      rank = mesh.cell_tags[cell] == tag::darcy ? 0 : 1 + random.below(size - 1);
    if (static_cast<int>(rank) != rank_in(communicator_)) continue;
    cells_.push_back(cell);
    own.cells.push_back(mesh.cells[cell]);
    own.cell_tags.push_back(mesh.cell_tags[cell]);
    for (const sdhdg_index vertex : mesh.cells[cell]) cells_at[vertex].push_back(cell);
  }
  Indices numbers;
  for (const auto &[vertex, cells] : cells_at) {
    numbers.push_back(vertex);
    own.vertices.push_back(mesh.vertices[vertex]);
  }
  for (std::size_t i = 0; i < mesh.facets.size(); ++i) {
    const auto has_facet = [&](sdhdg_index cell) {
      return std::ranges::all_of(mesh.facets[i], [&](sdhdg_index vertex) {
        return std::ranges::count(mesh.cells[cell], vertex) > 0;
      });
    };
    if (!std::ranges::any_of(cells_at[mesh.facets[i][0]], has_facet)) continue;
    own.facets.push_back(mesh.facets[i]);
    own.facet_tags.push_back(mesh.facet_tags[i]);
  }
  const int width = width_of(own.cells, mesh.dim + 1);
  const int facet_width = width_of(own.facets, mesh.dim);
  ok(sdhdg_set_distributed_mesh(*this, mesh.dim, std::ssize(numbers), numbers.data(),
                                flat(own.vertices, mesh.dim).data(), std::ssize(own.cells), width,
                                padded(own.cells, width).data(), own.cell_tags.data()));
  ok(sdhdg_tag_mixed_facets(*this, std::ssize(own.facets), facet_width,
                            padded(own.facets, facet_width).data(), own.facet_tags.data()));
}

double Spread::difference(const Handle &sequential) const {
  double worst = 0;
  for (const bool of_velocity : {true, false}) {
    const std::vector<double> whole = means_of(sequential, of_velocity);
    const std::vector<double> own = means_of(*this, of_velocity);
    std::vector<double> mixed = whole;
    const int width = of_velocity ? dim() : 1;
    for (sdhdg_index i = 0; i < std::ssize(own); ++i)
      mixed[cells_[i / width] * width + i % width] = own[i];
    worst = std::max(worst, relative_difference(mixed, whole));
  }
  const auto own = totals_of(*this, facet_tags_);
  const auto whole = totals_of(sequential, facet_tags_);
  for (std::size_t i = 0; i < own.size(); ++i)
    worst = std::max(worst, relative_difference(own[i], whole[i]));
  MPI_Allreduce(MPI_IN_PLACE, &worst, 1, MPI_DOUBLE, MPI_MAX, communicator_);
  return worst;
}

}  // namespace support
