#include "scheme/cells.hpp"

namespace sdhdg {

Cells::Cells(std::shared_ptr<const Domain> shared_domain, int order, const Options &host_options)
    : domain_handle(std::move(shared_domain)),
      domain(*domain_handle),
      mesh(domain.mesh),
      communicator(domain.communicator),
      element(mesh.dim, order),
      tensors(element),
      options(host_options) {
  slot.reserve(mesh.simplex_count());
  geometry.reserve(mesh.simplex_count());
  for (Id simplex = 0; simplex < mesh.simplex_count(); ++simplex) {
    slot.push_back(count(region_of(simplex)));
    simplices[region_of(simplex)].push_back(simplex);
    geometry.push_back(simplex_geometry(mesh, simplex));
  }
}

std::string Cells::describe(Id simplex) const {
  const Id cell = mesh.simplex_cell[simplex];
  return text("cell ", mesh.cell_number(cell) + options.index_base, " (tag ", mesh.cell_tags[cell],
              ")");
}

}  // namespace sdhdg
