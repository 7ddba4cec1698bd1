// How files are replaced. tests/vtk checks what they hold.
#include <sys/resource.h>
#include <unistd.h>

#include <filesystem>
#include <fstream>
#include <set>
#include <sstream>

#include "results/leaky_channel.hpp"

using namespace support;
namespace fs = std::filesystem;

namespace {

using Names = std::set<std::string>;

struct Files {
  LeakyChannel flow{Cells::triangles};
  Handle &handle = flow.handle;
  fs::path folder = fs::temp_directory_path() / ("sdhdg_files_" + std::to_string(getpid()));

  Files() { fs::create_directory(folder); }
  ~Files() { fs::remove_all(folder); }

  [[nodiscard]] std::string path(const char *name) const { return folder / name; }
  void write(const char *name, const std::string &text) const { std::ofstream(path(name)) << text; }
  [[nodiscard]] std::string read(const char *name) const {
    std::ostringstream text;
    text << std::ifstream(path(name)).rdbuf();
    return text.str();
  }
  [[nodiscard]] Names names() const {
    Names found;
    for (const auto &entry : fs::directory_iterator(folder)) found.insert(entry.path().filename());
    return found;
  }
  int add_to_series(const char *name, double time) {
    handle.ok(sdhdg_set_time(handle, time));
    handle.solve();
    return sdhdg_write_series(handle, path(name).c_str());
  }
};

/// Runs a call for which no file may grow past 2000 bytes.
template <class Call>
int with_little_room(Call call) {
  rlimit old{};
  REQUIRE(getrlimit(RLIMIT_FSIZE, &old) == 0);
  const rlimit small = {2000, old.rlim_max};
  REQUIRE(setrlimit(RLIMIT_FSIZE, &small) == 0);
  const int status = call();
  setrlimit(RLIMIT_FSIZE, &old);
  return status;
}

}  // namespace

TEST_CASE_FIXTURE(Files, "a write that runs out of room is an error, and leaves the old files") {
  write("flow.vtu", "old");
  handle.expect(with_little_room([&] { return sdhdg_write_vtu(handle, path("flow.vtu").c_str()); }),
                SDHDG_ERROR_FILE, "flow.vtu");
  CHECK(read("flow.vtu") == "old");

  handle.ok(add_to_series("run.pvd", 0));
  const std::string series = read("run.pvd");
  handle.expect(with_little_room([&] { return add_to_series("run.pvd", 1); }), SDHDG_ERROR_FILE,
                "run_000001.vtu");
  CHECK(read("run.pvd") == series);
  CHECK(names() == Names{"flow.vtu", "run.pvd", "run_000000.vtu"});
}

TEST_CASE_FIXTURE(Files, "a path that cannot be a file is refused") {
  handle.expect(sdhdg_write_vtu(handle, path("no/flow.vtu").c_str()), SDHDG_ERROR_FILE,
                "no/flow.vtu");
  handle.expect(sdhdg_write_interface_vtu(handle, folder.c_str()), SDHDG_ERROR_FILE, "folder");
  handle.expect(sdhdg_write_series(handle, ""), SDHDG_ERROR_ARGUMENT, "path is empty");
  handle.expect(sdhdg_write_vtu(handle, nullptr), SDHDG_ERROR_ARGUMENT, "path is null");
  handle.expect(add_to_series("\xff.pvd", 0), SDHDG_ERROR_ARGUMENT, "UTF-8");
  CHECK(names().empty());
}

TEST_CASE_FIXTURE(Files, "a replaced file keeps its permissions and the links to it") {
  constexpr auto owner_only = fs::perms::owner_read | fs::perms::owner_write;
  write("target.vtu", "old");
  fs::permissions(path("target.vtu"), owner_only);
  fs::create_symlink("target.vtu", path("link.vtu"));
  handle.ok(sdhdg_write_interface_vtu(handle, path("link.vtu").c_str()));
  CHECK(fs::is_symlink(path("link.vtu")));
  CHECK(read("target.vtu").ends_with("</VTKFile>\n"));
  CHECK(fs::status(path("target.vtu")).permissions() == owner_only);
}

TEST_CASE_FIXTURE(Files, "a series never overwrites a file that is no series") {
  const auto with_entry = [](const std::string &entry) {
    return "<VTKFile><Collection>" + entry + "</Collection></VTKFile>";
  };
  for (const std::string &text :
       {std::string("notes"), std::string("<VTKFile><Collection><DataSet timestep=\"0"),
        with_entry("<DataSet timestep='1,5' file='a'/>"), with_entry("<DataSet timestep='0'")}) {
    write("run.pvd", text);
    handle.expect(add_to_series("run.pvd", 2), SDHDG_ERROR_FORMAT, "run.pvd");
    CHECK(read("run.pvd") == text);
  }
  CHECK(names() == Names{"run.pvd"});
}

TEST_CASE_FIXTURE(Files, "a series that an editor saved as UTF-16 is continued") {
  const std::string entry = R"(<DataSet timestep="1" file="run_000000.vtu"/>)";
  std::string wide = "\xFF\xFE";
  for (const char c : "<VTKFile><Collection>" + entry + "</Collection></VTKFile>")
    wide += {c, '\0'};
  write("run.pvd", wide);
  handle.ok(add_to_series("run.pvd", 2));
  CHECK(read("run.pvd").find(entry + "\n" + R"(<DataSet timestep="2")") != std::string::npos);
}

TEST_CASE_FIXTURE(Files, "a series that was thinned by hand keeps the files that it lists") {
  const std::string entry = R"(<DataSet timestep="1" group="" file="run_000001.vtu"/>)";
  const std::string comment = R"(<!-- <DataSet timestep="0" file="run_000000.vtu"/> -->)";
  write("run.pvd", "<VTKFile><Collection>" + comment + entry + "</Collection></VTKFile>");
  write("run_000001.vtu", "old");
  handle.ok(add_to_series("run.pvd", 2));
  CHECK(read("run_000001.vtu") == "old");
  CHECK(read("run.pvd").find("run_000000") == std::string::npos);
  CHECK(read("run.pvd").find(entry + "\n" + R"(<DataSet timestep="2" file="run_000002.vtu"/>)") !=
        std::string::npos);
}
