// Hands the library Gmsh files that a test has made or changed.
#pragma once

#include <unistd.h>

#include <filesystem>
#include <fstream>
#include <sstream>

#include "mesh/common.hpp"

namespace support {

inline constexpr std::array four_forms{"ascii_22", "ascii_41", "binary_22", "binary_41"};

inline std::string contents_of(const std::string &form) {
  const std::ifstream file(data_path("gmsh/" + form + ".msh"), std::ios::binary);
  std::ostringstream contents;
  contents << file.rdbuf();
  return contents.str();
}

/// Returns the status of sdhdg_read_gmsh on a file with these contents.
inline int read_contents(Handle &handle, const std::string &contents) {
  const auto path =
      std::filesystem::temp_directory_path() / ("sdhdg_mesh_" + std::to_string(getpid()) + ".msh");
  std::ofstream(path, std::ios::binary) << contents;
  const int status = sdhdg_read_gmsh(handle, path.c_str());
  std::filesystem::remove(path);
  return status;
}

/// Reads a file, and returns the warnings.
inline std::string read_logged(Handle &handle, const std::string &contents) {
  std::string log;
  const auto append = [](void *user, int level, const char *message) {
    if (level == SDHDG_LOG_WARNING) *static_cast<std::string *>(user) += message;
  };
  handle.ok(sdhdg_set_log_callback(handle, append, &log));
  handle.ok(read_contents(handle, contents));
  handle.ok(sdhdg_set_log_callback(handle, nullptr, nullptr));
  return log;
}

inline int cell_tag(const Handle &handle, const char *name) {
  int tag = 0;
  handle.ok(sdhdg_find_cell_tag(handle, name, &tag));
  return tag;
}

inline int facet_tag(const Handle &handle, const char *name) {
  int tag = 0;
  handle.ok(sdhdg_find_facet_tag(handle, name, &tag));
  return tag;
}

inline bool has(const std::string &text, const std::string &fragment) {
  return text.find(fragment) != std::string::npos;
}

inline std::string replaced(std::string text, const std::string &from, const std::string &to) {
  REQUIRE(text.find(from) != std::string::npos);
  for (auto at = text.find(from); at != std::string::npos; at = text.find(from, at + to.size())) {
    text.replace(at, from.size(), to);
  }
  return text;
}

}  // namespace support
