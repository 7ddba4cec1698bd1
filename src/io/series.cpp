#include "io/series.hpp"

#include <algorithm>
#include <charconv>
#include <cstring>

#include "io/read_file.hpp"
#include "io/wide_text.hpp"
#include "io/xml.hpp"

namespace sdhdg {
namespace {

constexpr auto missing = std::string_view::npos;

[[noreturn]] void refuse_format(const std::string &path, const char *reason) {
  fail(SDHDG_ERROR_FORMAT, "'", path, "' cannot be continued as a series: ", reason,
       "; remove it, or give another path");
}

std::optional<double> time_of(std::string_view entry) {
  constexpr std::string_view key = "timestep=";
  const std::size_t at = entry.find(key);
  if (at == missing) return std::nullopt;
  entry.remove_prefix(std::min(entry.size(), at + key.size() + 1));  // and the opening quote
  double time = 0;
  const char *end = entry.data() + entry.size();
  const auto [stop, error] = std::from_chars(entry.data(), end, time);
  if (error != std::errc() || stop == end || (*stop != '"' && *stop != '\'')) return std::nullopt;
  return time;
}

/// The DataSet elements of an existing series that lie before `time`, as they are written there.
std::vector<std::string> entries_before(const std::string &path, double time) {
  std::error_code error;
  if (!std::filesystem::exists(path, error)) return {};
  const std::vector<std::byte> bytes = read_file(path);
  if (bytes.empty()) return {};
  std::string xml(bytes.size(), ' ');
  std::memcpy(xml.data(), bytes.data(), bytes.size());
  if (auto wide = decode_wide_text(xml)) xml = std::move(wide->utf8);
  for (std::size_t at = xml.find("<!--"); at != missing; at = xml.find("<!--", at)) {
    const std::size_t end = xml.find("-->", at);
    if (end == missing) refuse_format(path, "a comment does not end");
    std::fill_n(xml.begin() + at, end + 3 - at, ' ');
  }
  if (xml.find("<Collection") == missing || xml.find("</VTKFile>") == missing) {
    refuse_format(path, "it is not a whole PVD file");
  }
  std::vector<std::string> entries;
  for (std::size_t at = xml.find("<DataSet"); at != missing; at = xml.find("<DataSet", at + 1)) {
    const std::size_t end = xml.find_first_of("<>", at + 1);
    if (end == missing || xml.compare(end - 1, 2, "/>") != 0) {
      refuse_format(path, "a DataSet does not end in '/>'");
    }
    std::string entry = xml.substr(at, end + 1 - at);
    const std::optional<double> entry_time = time_of(entry);
    if (!entry_time) refuse_format(path, "a DataSet has no number for its timestep");
    if (*entry_time < time) entries.push_back(std::move(entry));
  }
  return entries;
}

std::filesystem::path step_path(std::filesystem::path series, Index step, int ranks) {
  constexpr std::size_t width = 6;
  std::string number = text(step);
  number.insert(0, width - std::min(width, number.size()), '0');
  if (series.extension() == ".pvd") series.replace_extension();
  return series += text("_", number, ranks == 1 ? ".vtu" : ".pvtu");
}

/// The shortest digits that read back as the same number.
std::string exact_text(double value) {
  std::array<char, 32> digits{};
  return {digits.data(), std::to_chars(digits.data(), digits.data() + digits.size(), value).ptr};
}

}  // namespace

void add_to_series(const Communicator &communicator, const VtuGrid &grid, const std::string &path) {
  std::optional<AtomicFile> series;
  Index step = 0;
  if (communicator.is_root()) {
    std::string kept;
    for (const std::string &entry : entries_before(path, grid.time)) {
      kept += entry + '\n';
      ++step;
    }
    const auto file = [&] {
      return file_attribute("file", step_path(path, step, communicator.size()));
    };
    while (kept.find(file()) != missing) ++step;  // someone has taken entries out
    series.emplace(path).write(text(vtk_file_start("Collection"), "<Collection>\n", kept,
                                    "<DataSet", xml_attribute("timestep", exact_text(grid.time)),
                                    file(), "/>\n</Collection>\n</VTKFile>\n"));
    series->finish();
  }
  step = static_cast<Index>(communicator.sum(static_cast<double>(step)));
  PendingVtu(communicator, grid, step_path(path, step, communicator.size())).commit();
  if (series) series->commit();
}

}  // namespace sdhdg
