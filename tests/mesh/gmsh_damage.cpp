// Truncated and corrupt Gmsh files.
#include "mesh/gmsh_files.hpp"

using namespace support;

namespace {

void check_refused(const std::string &contents, int status, const std::string &fragment) {
  Handle handle;
  handle.expect(read_contents(handle, contents), status, fragment);
}

void check_corrupt(const std::string &form, const std::string &from, const std::string &to,
                   const std::string &fragment) {
  check_refused(replaced(contents_of(form), from, to), SDHDG_ERROR_FORMAT, fragment);
}

void mutate(std::string &contents, Random &random) {
  const std::size_t at = random.below(contents.size());
  const std::size_t length = 1 + random.below(16);
  switch (random.below(5)) {
    case 0:
      contents[at] = static_cast<char>(random.below(256));
      break;
    case 1:
      contents[at] = static_cast<char>('0' + random.below(10));
      break;
    case 2:
      contents.erase(at, length);
      break;
    case 3:
      contents.insert(at, length, '9');
      break;
    default:
      contents.insert(at, contents.substr(random.below(contents.size()), length));
  }
}

}  // namespace

TEST_CASE("a file cut anywhere is refused with its line or offset") {
  for (const std::string form : four_forms) {
    const std::string contents = contents_of(form);
    for (std::size_t size = 0; size + 1 < contents.size(); size += 61) {
      const bool is_binary = form.starts_with("binary") && size > 0;
      check_refused(contents.substr(0, size), SDHDG_ERROR_FORMAT,
                    is_binary ? ", byte offset " : ", line ");
    }
    check_refused(contents.substr(0, contents.size() - 3), SDHDG_ERROR_FORMAT, "truncated");
  }
}

TEST_CASE("a corrupt file is refused with its line") {
  const std::string form = "irregular_22";
  check_corrupt(form, "1.0e0", "1,0", "line 18: expected a coordinate but found '1,0'");
  check_corrupt(form, "1.0e0", "nan", "line 18: a node has the coordinate nan");
  check_corrupt(form, "35 900000000000", "35 36", "line 33: an element has node 36");
  check_corrupt(form, "\n7 3 4", "\n7 99999 4", "line 32: element type 99999");
  check_corrupt(form, "$Nodes\n7", "$Nodes\n6", "line 22: expected $EndNodes");
  check_corrupt(form, "\n55 9", "\n50 9", "the number 50 twice");
  check_corrupt(form, "\"left\"", "left", "line 11: expected a name in double quotes");
  check_corrupt(form, "$EndNodeData", "", "where $EndNodeData should be");
  check_corrupt(form, "2.2 0 8", "4 0 8", "version 4 is not read");
  check_corrupt("no_groups_41", "2 3 1 3", "2 4 1 3", "announces 4 elements but holds 3");
  check_corrupt("no_groups_41", "$Nodes", "$Entities\n1 0 0 0\n1 0 0 0 0\n$EndEntities\n$Nodes",
                "entity 1 of dimension 1 has elements but is not in $Entities");
  check_refused(std::string("\xFF\xFE$\0M\0", 6), SDHDG_ERROR_FORMAT, "UTF-16");
}

TEST_CASE("a count that the file could not hold is refused") {
  check_corrupt("irregular_22", "$Nodes\n7", "$Nodes\n4000000000000", "4000000000000 nodes");
  check_corrupt("irregular_22", "$Elements\n8", "$Elements\n-8", "count of -8 elements");
  check_corrupt("no_groups_41", "2 1 0 4", "2 1 0 9223372036854775807", "bytes left could hold");
  std::string binary = contents_of("binary_41");
  binary[binary.find("$Nodes\n") + 7 + 8 + 5] = 1;
  check_refused(binary, SDHDG_ERROR_FORMAT, "bytes left could hold");
}

TEST_CASE("a file with no cells, or with a surface in space, is refused with the likely cause") {
  const std::string file = contents_of("no_groups_41");
  check_refused(replaced(file, "1 1 0\n", "1 1 0.5\n"), SDHDG_ERROR_MESH, "no volume elements");
  const std::string lines = replaced(file, "2 1 2 2\n2 2 4 6\n3 2 6 8", "1 1 1 2\n2 4 6\n3 6 8");
  check_refused(lines, SDHDG_ERROR_MESH, "only the elements of physical groups");
}

TEST_CASE("mutated files give a mesh or a refusal that keeps the old mesh") {
  Random random(1);
  Handle handle("gmsh/ascii_41.msh");
  for (const std::string form : four_forms) {
    const std::string original = contents_of(form);
    for (int trial = 0; trial < 400; ++trial) {
      std::string contents = original;
      for (std::size_t i = random.below(3); i < 3; ++i) mutate(contents, random);
      const std::vector<Point> before = handle.vertices();
      const int status = read_contents(handle, contents);
      INFO(form, ", trial ", trial, ": ", handle.error());
      if (status == SDHDG_OK) {
        CHECK(std::ranges::min(handle.cells().volumes) > 0);
      } else {
        CHECK((status == SDHDG_ERROR_FORMAT || status == SDHDG_ERROR_MESH ||
               status == SDHDG_ERROR_LIMIT));
        CHECK(handle.vertices() == before);
      }
    }
  }
}
