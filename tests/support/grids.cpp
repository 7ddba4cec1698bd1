// Corner-point and layered grids, and measures of their solutions.
#include "support/grids.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <fstream>
#include <map>
#include <numeric>
#include <stdexcept>

namespace support {
namespace {

using Words = std::vector<std::uint32_t>;

/// The next Fortran record, whose words are big-endian.
Words read_record(std::istream &file) {
  const auto word = [&file] {
    std::uint32_t value = 0;
    for (int i = 0; i < 4; ++i) value = value << 8U | static_cast<std::uint8_t>(file.get());
    return value;
  };
  Words words(word() / 4);
  std::ranges::generate(words, word);
  word();
  return words;
}

/// Each keyword's header holds its name, its length and its type, and records of data follow.
std::map<std::string, Words> read_keywords(const std::string &path) {
  std::ifstream file(path, std::ios::binary);
  std::map<std::string, Words> keywords;
  while (file.peek() != EOF) {
    const Words header = read_record(file);
    std::string text;
    for (const std::uint32_t word : header) {
      for (const unsigned shift : {24U, 16U, 8U, 0U}) text += static_cast<char>(word >> shift);
    }
    const std::size_t length =
        header.at(2) * (text.ends_with("CHAR") || text.ends_with("DOUB") ? 2UL : 1UL);
    Words words;
    while (words.size() < length) std::ranges::copy(read_record(file), std::back_inserter(words));
    keywords.emplace(text.substr(0, std::min<std::size_t>(8, text.find(' '))), words);
  }
  return keywords;
}

double inner(const std::vector<double> &a, const std::vector<double> &b) {
  return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

struct Link {
  sdhdg_index first;
  sdhdg_index second;
  double conductance;
};

/// Conjugate gradients on diag(to_boundary) plus the Laplacian of the links.
std::vector<double> solve_network(const std::vector<Link> &links,
                                  const std::vector<double> &to_boundary,
                                  std::vector<double> residual) {
  const std::size_t size = residual.size();
  std::vector<double> diagonal = to_boundary;
  for (const Link &link : links) {
    diagonal[link.first] += link.conductance;
    diagonal[link.second] += link.conductance;
  }
  std::vector<double> x(size), direction(size), image(size), scaled(size);
  double first = 0;
  double previous = 1;
  for (int step = 0; step < 100'000; ++step) {
    for (std::size_t i = 0; i < size; ++i)
      scaled[i] = diagonal[i] > 0 ? residual[i] / diagonal[i] : 0;
    const double present = inner(residual, scaled);
    if (step == 0) first = present;
    if (present <= 1e-24 * first) return x;
    for (std::size_t i = 0; i < size; ++i) {
      direction[i] = scaled[i] + present / previous * direction[i];
      image[i] = to_boundary[i] * direction[i];
    }
    for (const Link &link : links) {
      const double flux = link.conductance * (direction[link.first] - direction[link.second]);
      image[link.first] += flux;
      image[link.second] -= flux;
    }
    const double length = present / inner(direction, image);
    for (std::size_t i = 0; i < size; ++i) {
      x[i] += length * direction[i];
      residual[i] -= length * image[i];
    }
    previous = present;
  }
  throw std::runtime_error("the two-point scheme did not converge");
}

}  // namespace

CornerPoints::CornerPoints(std::array<int, 3> cells,
                           const std::function<Point(int, int, double)> &pillar,
                           const std::function<double(int, int, int, int, int)> &level)
    : shape(cells), tags(cells[0] * cells[1] * cells[2], tag::darcy) {
  for (int j = 0; j <= shape[1]; ++j) {
    for (int i = 0; i <= shape[0]; ++i) {
      for (const double height : {0, 1024})
        std::ranges::copy(pillar(i, j, height), std::back_inserter(coord));
    }
  }
  for (int k = 0; k < 2 * shape[2]; ++k) {
    for (int j = 0; j < 2 * shape[1]; ++j) {
      for (int i = 0; i < 2 * shape[0]; ++i)
        zcorn.push_back(level((i + 1) / 2, (j + 1) / 2, (k + 1) / 2, i / 2, j / 2));
    }
  }
}

CornerPoints::CornerPoints(const std::string &path) {
  const auto keywords = read_keywords(path);
  for (int axis = 0; axis < 3; ++axis)
    shape[axis] = static_cast<int>(keywords.at("GRIDHEAD")[axis + 1]);
  for (const std::uint32_t word : keywords.at("COORD")) coord.push_back(std::bit_cast<float>(word));
  for (const std::uint32_t word : keywords.at("ZCORN")) zcorn.push_back(std::bit_cast<float>(word));
  for (const std::uint32_t word : keywords.at("ACTNUM"))
    tags.push_back(word == 0 ? -1 : tag::darcy);
}

int CornerPoints::set_on(const Handle &handle) const {
  return sdhdg_set_corner_point_grid(handle, shape[0], shape[1], shape[2], coord.data(),
                                     zcorn.data(), tags.data());
}

CornerPoints faulted_reservoir(int across, int layers, unsigned seed) {
  const double phase = Random(seed).between(0, 6);
  const auto pillar = [=](int i, int j, double z) {
    Random random(seed + 97 * i + 7919 * j);
    const double x = (i + random.between(-0.15, 0.15)) * 1000 / across;
    const double y = (j + random.between(-0.15, 0.15)) * 1000 / across;
    return Point{4.6e5 + x + (z - 1700) * random.between(0.2, 0.35),
                 5.93e6 + y + (z - 1700) * random.between(-0.08, 0.08), z};
  };
  const auto level = [=](int i, int j, int k, int column_i, int column_j) {
    const double x = 1.0 * i / across;
    const double y = 1.0 * j / across;
    double z = 1680 + 20 * std::sin(4 * x + phase) * std::cos(3 * y);
    if (2 * column_i + column_j > 3 * across / 2) z += 14 * std::sin(5 * y + phase);
    if (2 * column_j >= across) z += 9 * std::cos(6 * x - phase);
    for (int layer = 0; layer < k; ++layer) {
      const double wave = std::sin(5 * x + 2 * layer + phase) + std::cos(4 * y - 3 * layer);
      z += 40.0 / layers * (layer % 2 == 0 ? 1.3 + 0.3 * wave : std::max(0.0, 0.4 + 0.6 * wave));
    }
    return static_cast<double>(static_cast<float>(z));
  };
  CornerPoints grid({across, across, layers}, pillar, level);
  grid.tag(across / 2, across / 2, layers / 2) = grid.tag(1, 0, 0) = -1;
  return grid;
}

Layers::Layers(Plan columns, int layer_count,
               const std::function<double(const Point &, int)> &elevation)
    : plan(std::move(columns)),
      levels(layer_count + 1),
      tags(layer_count * plan.polygons.size(), tag::darcy) {
  for (const Indices &polygon : plan.polygons) {
    Point centre{};
    for (const sdhdg_index vertex : polygon) {
      for (int i = 0; i < 2; ++i)
        centre[i] += plan.vertices[vertex][i] / static_cast<double>(polygon.size());
    }
    for (int level = 0; level <= layer_count; ++level)
      levels[level].push_back(elevation(centre, level));
  }
}

int Layers::set_on(const Handle &handle) const {
  std::vector<double> bottoms;
  for (std::size_t level = 1; level < levels.size(); ++level)
    bottoms.insert(bottoms.end(), levels[level].begin(), levels[level].end());
  const int width = width_of(plan.polygons, 3);
  return sdhdg_set_layered_grid(handle, std::ssize(plan.vertices), flat(plan.vertices, 2).data(),
                                std::ssize(plan.polygons), width,
                                padded(plan.polygons, width).data(), std::ssize(levels) - 1,
                                levels[0].data(), bottoms.data(), tags.data());
}

Indices cell_numbers(const Handle &handle) {
  Indices numbers(handle.cell_count());
  handle.ok(sdhdg_get_cell_numbers(handle, std::ssize(numbers), numbers.data()));
  return numbers;
}

double worst_cell_balance(const Handle &handle) {
  const std::vector<double> flux = handle.face_flux();
  const FaceTable faces = handle.faces();
  double mean = 0;
  for (const double value : flux) mean += std::abs(value) / static_cast<double>(flux.size());
  std::vector<double> sums(handle.cell_count());
  std::vector<double> scales(sums.size(), mean);
  for (std::size_t face = 0; face < flux.size(); ++face) {
    for (int side = 0; side < 2; ++side) {
      const sdhdg_index cell = faces.cells[face][side];
      if (cell == SDHDG_NONE) continue;
      sums[cell] += side == 0 ? flux[face] : -flux[face];
      scales[cell] = std::max(scales[cell], std::abs(flux[face]));
    }
  }
  double worst = 0;
  for (std::size_t cell = 0; cell < sums.size(); ++cell)
    worst = std::max(worst, std::abs(sums[cell]) / scales[cell]);
  return worst;
}

double two_point_flux(const Handle &handle, const Point &mobility) {
  const CellTable cells = handle.cells();
  const FaceTable faces = handle.faces();
  // From a cell's centroid to that of a face: area |n . K d| / |d|^2.
  const auto half_conductance = [&](sdhdg_index face, int side) {
    double along = 0;
    double squared = 0;
    for (int i = 0; i < 3; ++i) {
      const double d = faces.centroids[face][i] - cells.centroids[faces.cells[face][side]][i];
      along += faces.normals[face][i] * mobility[i] * d;
      squared += d * d;
    }
    return faces.areas[face] * std::abs(along) / squared;
  };
  std::vector<Link> links;
  for (sdhdg_index face = 0; face < std::ssize(faces.cells); ++face) {
    const auto [first, second] = faces.cells[face];
    if (second == SDHDG_NONE) continue;
    links.push_back(
        {first, second, 1 / (1 / half_conductance(face, 0) + 1 / half_conductance(face, 1))});
  }
  std::array<std::vector<double>, 2> to_side;
  for (int side = 0; side < 2; ++side) {
    to_side[side].resize(cells.tags.size());
    for (const sdhdg_index face : handle.facet_faces(SDHDG_SIDE_X_MIN + side))
      to_side[side][faces.cells[face][0]] += half_conductance(face, 0);
  }
  std::vector<double> to_boundary = to_side[0];
  for (std::size_t cell = 0; cell < to_boundary.size(); ++cell)
    to_boundary[cell] += to_side[1][cell];
  return inner(to_side[1], solve_network(links, to_boundary, to_side[0]));
}

}  // namespace support
