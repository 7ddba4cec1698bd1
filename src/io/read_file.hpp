// Reads a whole file into memory.
#pragma once

#include <cstddef>
#include <string>
#include <vector>

namespace sdhdg {

/// Refuses anything but a regular file that can be read, with SDHDG_ERROR_FILE.
std::vector<std::byte> read_file(const std::string &path);

}  // namespace sdhdg
