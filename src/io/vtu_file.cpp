#include "io/vtu_file.hpp"

#include <bit>
#include <numeric>

#include "io/xml.hpp"

namespace sdhdg {
namespace {

/// Inline base64 keeps the file well-formed XML, which every reader takes.
class Base64Writer {
 public:
  explicit Base64Writer(AtomicFile &file) : file_(file) {}

  void write(std::span<const std::byte> bytes) {
    pending_.insert(pending_.end(), bytes.begin(), bytes.end());
    if (pending_.size() >= chunk_bytes) encode(pending_.size() / 3, 0);
  }
  void finish() {
    const std::size_t padding = (3 - pending_.size() % 3) % 3;
    pending_.resize(pending_.size() + padding);
    encode(pending_.size() / 3, padding);
  }

 private:
  static constexpr std::size_t chunk_bytes = 1U << 18U;

  void encode(std::size_t groups, std::size_t padding) {
    constexpr std::string_view digits =
        "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    std::string encoded(4 * groups, '=');
    for (std::size_t group = 0; group < groups; ++group) {
      unsigned bits = 0;
      for (std::size_t i = 0; i < 3; ++i) {
        bits = bits << 8U | std::to_integer<unsigned>(pending_[3 * group + i]);
      }
      for (std::size_t i = 0; i < 4; ++i)
        encoded[4 * group + i] = digits[bits >> (18 - 6 * i) & 63U];
    }
    encoded.replace(encoded.size() - padding, padding, padding, '=');
    file_.write(encoded);
    pending_.erase(pending_.begin(), pending_.begin() + static_cast<std::ptrdiff_t>(3 * groups));
  }

  AtomicFile &file_;
  std::vector<std::byte> pending_;
};

std::string array_attributes(const VtuArray &array) {
  // meshio gives an array of shape [n] only where the number of components is left out.
  return xml_attribute("type", array.type) + xml_attribute("Name", array.name) +
         (array.components == 1 ? "" : xml_attribute("NumberOfComponents", text(array.components)));
}

void write_section(AtomicFile &file, std::string_view section, std::span<const VtuArray> arrays,
                   Id cell_count) {
  file.write(text("<", section, ">\n"));
  for (const VtuArray &array : arrays) {
    file.write(text("<DataArray", array_attributes(array),
                    section == "FieldData" ? R"( NumberOfTuples="1")" : "",
                    " format=\"binary\">\n"));
    Base64Writer encoder(file);
    const std::uint64_t size = array.cell_bytes * cell_count;
    encoder.write(std::as_bytes(std::span(&size, 1)));
    for (Id cell = 0; cell < cell_count; ++cell) encoder.write(array.bytes_of(cell));
    encoder.finish();
    file.write("\n</DataArray>\n");
  }
  file.write(text("</", section, ">\n"));
}

/// Each name of a tag is the name of an array, since meshio refuses arrays of strings.
std::vector<VtuArray> field_arrays(const VtuGrid &grid) {
  std::vector arrays = {vtu_scalars<double>("TimeValue", [&grid](Id) { return grid.time; })};
  for (const auto &named : grid.tag_names) {
    arrays.push_back(vtu_scalars<int>("tag:" + named.first, [&named](Id) { return named.second; }));
  }
  return arrays;
}

std::vector<VtuArray> topology_arrays(const VtuGrid &grid) {
  const int nodes = grid.nodes_per_cell;
  const auto type = static_cast<std::uint8_t>(grid.cell_type);
  const auto own_nodes = [nodes](Index cell, std::span<Index> numbers) {
    std::iota(numbers.begin(), numbers.end(), cell * nodes);
  };
  return {vtu_array<Index>("connectivity", nodes, 1, own_nodes),
          vtu_scalars<Index>("offsets", [nodes](Index cell) { return (cell + 1) * nodes; }),
          vtu_scalars<std::uint8_t>("types", [type](Id) { return type; })};
}

void write_piece(AtomicFile &file, const VtuGrid &grid) {
  file.write(vtk_file_start("UnstructuredGrid") + "<UnstructuredGrid>\n");
  write_section(file, "FieldData", field_arrays(grid), 1);
  file.write(text("<Piece NumberOfPoints=\"", Index{grid.cell_count} * grid.nodes_per_cell,
                  "\" NumberOfCells=\"", grid.cell_count, "\">\n"));
  write_section(file, "PointData", grid.point_arrays, grid.cell_count);
  write_section(file, "CellData", grid.cell_arrays, grid.cell_count);
  write_section(file, "Points", {&grid.points, 1}, grid.cell_count);
  write_section(file, "Cells", topology_arrays(grid), grid.cell_count);
  file.write("</Piece>\n</UnstructuredGrid>\n</VTKFile>\n");
  file.finish();
}

std::filesystem::path piece_path(std::filesystem::path index_path, int rank) {
  return index_path.replace_extension() += text("_rank", rank, ".vtu");
}

void write_index(AtomicFile &file, const VtuGrid &grid, const std::filesystem::path &path,
                 int ranks) {
  file.write(vtk_file_start("PUnstructuredGrid") + "<PUnstructuredGrid GhostLevel=\"0\">\n");
  // Readers take the time from the index, before they open any piece.
  write_section(file, "FieldData", field_arrays(grid), 1);
  std::string xml;
  const auto declare = [&xml](std::string_view section, std::span<const VtuArray> arrays) {
    xml += text("<", section, ">\n");
    for (const VtuArray &array : arrays)
      xml += text("<PDataArray", array_attributes(array), "/>\n");
    xml += text("</", section, ">\n");
  };
  declare("PPointData", grid.point_arrays);
  declare("PCellData", grid.cell_arrays);
  declare("PPoints", {&grid.points, 1});
  for (int rank = 0; rank < ranks; ++rank) {
    xml += text("<Piece", file_attribute("Source", piece_path(path, rank)), "/>\n");
  }
  file.write(xml + "</PUnstructuredGrid>\n</VTKFile>\n");
  file.finish();
}

}  // namespace

std::string vtk_file_start(std::string_view type) {
  const char *order = std::endian::native == std::endian::little ? "LittleEndian" : "BigEndian";
  return text("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<VTKFile", xml_attribute("type", type),
              xml_attribute("version", "1.0"), xml_attribute("byte_order", order),
              xml_attribute("header_type", "UInt64"), ">\n");
}

std::string file_attribute(std::string_view name, const std::filesystem::path &path) {
  const std::string file_name = path.filename().string();
  if (!survives_xml(file_name)) {
    fail(SDHDG_ERROR_ARGUMENT, "the file name '", file_name,
         "' cannot stand in an XML file; give a path in UTF-8 with no control characters");
  }
  return xml_attribute(name, file_name);
}

void check_same_path(const Communicator &communicator, const std::string &path) {
  std::vector<char> sent;
  if (communicator.is_root()) sent.assign(path.begin(), path.end());
  const std::vector<char> received = communicator.all_gather(std::move(sent));
  const std::string root_path(received.begin(), received.end());
  if (path != root_path) {
    fail(SDHDG_ERROR_ARGUMENT, "path is '", path, "' on rank ", communicator.rank(), " and '",
         root_path, "' on rank 0; give all ranks the same one");
  }
}

PendingVtu::PendingVtu(const Communicator &communicator, const VtuGrid &grid,
                       const std::filesystem::path &path)
    : communicator_(communicator) {
  if (communicator.size() == 1 && path.extension() != ".pvtu") {
    write_piece(piece_.emplace(path.string()), grid);
    return;
  }
  std::filesystem::path index_path = path;
  if (path.extension() == ".vtu" || path.extension() == ".pvtu") index_path.replace_extension();
  index_path += ".pvtu";
  if (communicator.is_root()) {
    write_index(index_.emplace(index_path.string()), grid, index_path, communicator.size());
  }
  write_piece(piece_.emplace(piece_path(index_path, communicator.rank()).string()), grid);
}

void PendingVtu::commit() {
  communicator_.agree();
  if (piece_) piece_->commit();
  communicator_.agree();
  if (index_) index_->commit();
}

}  // namespace sdhdg
