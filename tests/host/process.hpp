// What this process holds.
#pragma once

#include <filesystem>
#include <fstream>
#include <stdexcept>
#include <string>

namespace support {

/// A figure from /proc/self/status, such as "VmSize:" in kB or "Threads:".
inline long process_status(const std::string &key) {
  std::ifstream file("/proc/self/status");
  for (std::string line; std::getline(file, line);) {
    if (line.starts_with(key)) return std::stol(line.substr(key.size()));
  }
  throw std::runtime_error("no " + key + " in /proc/self/status");
}

inline long open_files() {
  return std::distance(std::filesystem::directory_iterator("/proc/self/fd"), {});
}

}  // namespace support
