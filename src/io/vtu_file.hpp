// VTK's XML files for unstructured grids, on one rank or in pieces.
#pragma once

#include <filesystem>
#include <functional>
#include <map>
#include <optional>

#include "core/communicator.hpp"
#include "io/atomic_file.hpp"

namespace sdhdg {

/// An array that is made one cell at a time as it is written, and so needs no memory.
struct VtuArray {
  std::string name;
  std::string type;
  int components = 1;
  std::size_t cell_bytes = 0;
  std::function<std::span<const std::byte>(Id cell)> bytes_of;
};

/// fill(cell, values) sets values [tuples][components], which are zero where it never does.
template <class T, class Fill>
VtuArray vtu_array(std::string name, int tuples, int components, Fill fill) {
  const char *integer = std::is_signed_v<T> ? "Int" : "UInt";
  const std::size_t size = static_cast<std::size_t>(tuples) * components;
  return {std::move(name), text(std::is_floating_point_v<T> ? "Float" : integer, 8 * sizeof(T)),
          components, size * sizeof(T), [fill, values = std::vector<T>(size)](Id cell) mutable {
            fill(cell, std::span(values));
            return std::as_bytes(std::span(values));
          }};
}

/// One value of type T for each cell, from value_of(cell).
template <class T, class ValueOf>
VtuArray vtu_scalars(std::string name, ValueOf value_of) {
  return vtu_array<T>(std::move(name), 1, 1,
                      [value_of](Id cell, std::span<T> value) { value[0] = value_of(cell); });
}

/// VTK's numbers.
enum class VtkCell : std::uint8_t {
  line = 3,
  triangle = 5,
  lagrange_triangle = 69,
  lagrange_tetrahedron = 71
};

/// Cells of one type that share no nodes.
struct VtuGrid {
  VtkCell cell_type = VtkCell::triangle;
  Id cell_count = 0;
  int nodes_per_cell = 0;
  double time = 0;
  std::map<std::string, int> tag_names;
  VtuArray points;
  std::vector<VtuArray> point_arrays;
  std::vector<VtuArray> cell_arrays;
};

/// The XML declaration and the opening VTKFile tag.
std::string vtk_file_start(std::string_view type);

/// The attribute by which one file names another in its folder.
std::string file_attribute(std::string_view name, const std::filesystem::path &path);

/// Refuses a path that is not the root's. Collective.
void check_same_path(const Communicator &communicator, const std::string &path);

/// A grid written under temporary names. On several ranks, or for a path in .pvtu, each rank writes
/// STEM_rankN.vtu and the root STEM.pvtu. Both calls are collective.
class PendingVtu {
 public:
  PendingVtu(const Communicator &communicator, const VtuGrid &grid,
             const std::filesystem::path &path);
  /// Replaces the old files, once every rank has its new ones on the disk.
  void commit();

 private:
  const Communicator &communicator_;
  std::optional<AtomicFile> piece_;
  std::optional<AtomicFile> index_;
};

}  // namespace sdhdg
