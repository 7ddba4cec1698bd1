#include "io/gmsh_parser.hpp"

#include <set>

#include "io/gmsh_element_types.hpp"
#include "io/gmsh_scanner.hpp"

namespace sdhdg {
namespace {

/// Every element of an entity joins all its groups, so this keeps memory in step with the file.
constexpr Index max_groups_of_entity = 64;

/// Text keeps 16 digits of a coordinate, so a binary copy may differ in the last.
bool is_same_point(const Vec3 &a, const Vec3 &b) { return norm(a - b) <= 1e-15 * norm(a); }

class Parser {
 public:
  Parser(std::string_view contents, std::string_view path) : in_(contents, path) {}

  GmshFile parse() {
    while (const auto section = in_.begin_section()) {
      if (read_section(*section)) {
        in_.end_section();
      } else {
        in_.skip_section();
      }
    }
    if (!copy_.has_elements) {
      in_.refuse(
          later_copy_at_.empty()
              ? "the file ends with no $Elements section, so it is truncated or holds no mesh"
              : "the last nodes or entities have no $Elements section after them, so the file is "
                "truncated or out of order");
    }
    finish_mesh();
    place_bare_names();
    return std::move(file_);
  }

 private:
  struct Node {
    Index number;
    Vec3 point;
  };

  /// One copy of the mesh, while it is read.
  struct Copy {
    std::map<std::pair<int, int>, std::vector<int>> entity_groups;  // by dimension and number
    std::vector<Node> nodes;                                        // until the elements begin
    std::vector<Index> numbers;                                     // of the points
    std::vector<Vec3> points;
    std::array<GmshElements, 4> elements;
    bool has_elements = false;
  };

  /// False for a section that holds nothing of use.
  bool read_section(std::string_view name) {
    if (name == "MeshFormat") {
      read_format();
    } else if (name == "PhysicalNames") {
      read_names();
    } else if (version_ != 2 && (name == "Entities" || name == "PartitionedEntities")) {
      begin_mesh_section(name);
      read_entities(name != "Entities");
    } else if (name == "Nodes" || name == "ParametricNodes") {
      begin_mesh_section(name);
      version_ == 2 ? read_nodes_2(name != "Nodes") : read_nodes_4();
    } else if (name == "Elements") {
      begin_mesh_section(name);
      if (!copy_.has_elements) sort_nodes();
      copy_.has_elements = true;
      version_ == 2 ? read_elements_2() : read_elements_4();
    } else if (name == "NOD") {
      in_.refuse("Gmsh's format version 1 is not read; save the mesh as version 4.1 or 2.2");
    } else if (name == "Periodic" && copy_.has_elements && later_copy_at_.empty()) {
      read_periodic();
    } else {
      return false;
    }
    return true;
  }

  void begin_mesh_section(std::string_view name) {
    if (version_ == 0) in_.refuse("$MeshFormat must come before $", name);
    if (!copy_.has_elements || name == "Elements") return;
    finish_mesh();
    later_copy_at_ = text(in_.where(), ": $", name);
  }

  /// Gmsh writes the mesh again with each view that it appends to a file.
  void finish_mesh() {
    if (later_copy_at_.empty()) {
      file_.points = std::move(copy_.points);
      file_.elements = std::move(copy_.elements);
    } else if (copy_.elements != file_.elements ||
               !std::ranges::equal(copy_.points, file_.points, is_same_point)) {
      fail(SDHDG_ERROR_FORMAT, later_copy_at_,
           " begins a second mesh, which differs from the first; save each mesh in its own file");
    }
    copy_ = {};
  }

  void read_format() {
    const double version = in_.real("the format's version");
    if (version != 4.1 && !(version >= 2 && version <= 2.2)) {
      in_.refuse("Gmsh's format version ", version,
                 " is not read; save the mesh as version 4.1 or 2.2");
    }
    version_ = static_cast<int>(version);
    const int type = in_.tag("the file type");
    const int size = in_.tag("the data size");
    if (type != 0 && type != 1) in_.refuse("the file type is ", type, "; it must be 0 or 1");
    if (type == 0) return in_.expect_text();
    if (size != 8 && (size != 4 || version_ == 2)) {
      in_.refuse("binary data of size ", size, " are not read; save the mesh as ASCII");
    }
    in_.read_byte_order(size);
  }

  int read_dimension() { return checked_dimension(in_.tag("a dimension")); }

  [[nodiscard]] int checked_dimension(int dim) const {
    if (dim < 0 || dim > 3) in_.refuse("the dimension is ", dim, "; it must be from 0 to 3");
    return dim;
  }

  void read_names() {
    for (Index i = in_.count(2, "physical names"); i > 0; --i) {
      const int first = in_.tag("a dimension or a physical number");
      if (in_.is_at_quote()) {
        bare_names_.emplace(in_.quoted_name(), std::abs(first));
        continue;
      }
      const int dim = checked_dimension(first);
      const int group = std::abs(in_.tag("a physical number"));
      file_.names[dim].emplace(in_.quoted_name(), group);
    }
  }

  /// In version 2.0 a name has no dimension, so it serves in each that has elements in its group.
  void place_bare_names() {
    if (bare_names_.empty()) return;
    for (int dim = 0; dim < 4; ++dim) {
      std::set<int> groups;
      for (const auto &member : file_.elements[dim].memberships)
        groups.insert(std::abs(member.group));
      for (const auto &[name, group] : bare_names_) {
        if (groups.contains(group)) file_.names[dim].emplace(name, group);
      }
    }
  }

  void skip_integers(Index count, const char *what) {
    for (Index i = 0; i < count; ++i) in_.integer(what);
  }

  void skip_reals(int count) {
    for (int i = 0; i < count; ++i) in_.real("a coordinate");
  }

  void read_entities(bool partitioned) {
    in_.begin_data();
    if (partitioned) {
      in_.size("the number of partitions");
      skip_integers(2 * in_.count(2, "ghost entities"), "a ghost entity");
    }
    std::array<Index, 4> counts{};
    for (Index &count : counts) count = in_.count(5, "entities");
    for (int dim = 0; dim < 4; ++dim) {
      for (Index i = 0; i < counts[dim]; ++i) read_entity(dim, partitioned);
    }
  }

  void read_entity(int dim, bool partitioned) {
    std::vector<int> &groups = copy_.entity_groups[{dim, in_.tag("an entity's number")}];
    int parent_dim = dim;
    if (partitioned) {
      parent_dim = in_.tag("a dimension");
      in_.tag("an entity's number");
      skip_integers(in_.count(1, "partitions"), "a partition");
    }
    skip_reals(dim == 0 ? 3 : 6);
    const Index count = in_.count(1, "physical groups");
    if (count > max_groups_of_entity) {
      fail(SDHDG_ERROR_LIMIT, in_.where(), ": an entity is in ", count,
           " physical groups; the limit is ", max_groups_of_entity);
    }
    groups.resize(count);
    for (int &group : groups) group = in_.tag("a physical number");
    // A boundary between partitions carries the groups of the entity that it cuts.
    if (parent_dim != dim) groups.clear();
    if (dim > 0) skip_integers(in_.count(1, "bounding entities"), "an entity's number");
  }

  Vec3 read_point() {
    Vec3 point{};
    for (double &coordinate : point) {
      coordinate = in_.real("a coordinate");
      if (!std::isfinite(coordinate)) {
        in_.refuse("a node has the coordinate ", coordinate, "; coordinates must be finite");
      }
    }
    return point;
  }

  void read_nodes_2(bool parametric) {
    const Index count = in_.count(4, "nodes");
    in_.begin_data();
    for (Index i = 0; i < count; ++i) {
      const Index number = in_.integer("a node number");
      copy_.nodes.push_back({number, read_point()});
      if (!parametric) continue;
      const int dim = read_dimension();
      in_.tag("an entity's number");
      skip_reals(dim % 3);
    }
  }

  /// Reads the head of a 4.1 section of blocks, then each block, which returns its size.
  template <class ReadBlock>
  void read_blocks(const char *items, ReadBlock read_block) {
    in_.begin_data();
    const Index blocks = in_.count(4, "blocks");
    const Index total = in_.count(2, items);
    in_.size("the lowest number");
    in_.size("the highest number");
    Index found = 0;
    for (Index block = 0; block < blocks; ++block) found += read_block();
    if (found != total) {
      in_.refuse("the section announces ", total, " ", items, " but holds ", found,
                 "; save the mesh again from Gmsh");
    }
  }

  void read_nodes_4() {
    read_blocks("nodes", [this] {
      const int dim = read_dimension();
      in_.tag("an entity's number");
      const bool parametric = in_.tag("the parametric flag") != 0;
      const Index count = in_.count(4, "nodes");
      copy_.nodes.resize(copy_.nodes.size() + count);
      const auto block = std::span(copy_.nodes).last(count);
      for (Node &node : block) node.number = in_.size("a node number");
      for (Node &node : block) {
        node.point = read_point();
        if (parametric) skip_reals(dim);
      }
      return count;
    });
  }

  void sort_nodes() {
    if (!std::ranges::is_sorted(copy_.nodes, {}, &Node::number)) {
      std::ranges::sort(copy_.nodes, {}, &Node::number);
    }
    for (const Node &node : copy_.nodes) {
      if (node.number < 0 || (!copy_.numbers.empty() && node.number == copy_.numbers.back())) {
        in_.refuse("the nodes before this point have the number ", node.number,
                   node.number < 0 ? ", which is negative" : " twice",
                   "; save the mesh again from Gmsh");
      }
      copy_.numbers.push_back(node.number);
      copy_.points.push_back(node.point);
    }
    copy_.nodes = {};
  }

  Index read_node_number() {
    return version_ == 2 ? in_.integer("a node number") : in_.size("a node number");
  }

  /// The node's position among the points, or `none`.
  [[nodiscard]] Index find_node(Index number) const {
    const std::vector<Index> &numbers = copy_.numbers;
    if (numbers.empty() || number < numbers.front() || number > numbers.back()) return none;
    if (numbers.back() - numbers.front() < std::ssize(numbers)) return number - numbers.front();
    const auto found = std::ranges::lower_bound(numbers, number);
    return *found == number ? found - numbers.begin() : none;
  }

  Index read_node() {
    const Index number = read_node_number();
    if (const Index node = find_node(number); node != none) return node;
    in_.refuse("an element has node ", number,
               ", which is not among the file's nodes; save the mesh again from Gmsh");
  }

  /// Version 2.2 has this section as text even in a binary file. A link may list nodes that were
  /// not saved.
  void read_periodic() {
    if (version_ != 2) in_.begin_data();
    for (Index link = in_.count(4, "periodic links"); link > 0; --link) {
      skip_integers(3, "an entity's number");
      const Index affine =
          version_ != 2 ? in_.count(1, "entries of a map") : (in_.accept("Affine") ? 16 : 0);
      for (Index i = 0; i < affine; ++i) in_.real("an entry of a map");
      auto &nodes = file_.periodic_links.emplace_back();
      for (Index i = in_.count(2, "pairs of nodes"); i > 0; --i) {
        const Index image = find_node(read_node_number());
        const Index source = find_node(read_node_number());
        if (image != none && source != none) nodes.push_back({source, image});
      }
    }
  }

  GmshElementType read_type() {
    const int number = in_.tag("an element type");
    const auto type = gmsh_element_type(number);
    if (!type) {
      in_.refuse("element type ", number, " is not read; save a mesh of order 1 to 5 from Gmsh");
    }
    return *type;
  }

  GmshElements &read_corners(const GmshElementType &type) {
    GmshElements &elements = copy_.elements[type.dim];
    for (int i = 0; i < type.nodes; ++i) {
      const Index node = read_node();
      if (i < type.corners) elements.corners.push_back(node);
    }
    elements.offsets.push_back(std::ssize(elements.corners));
    file_.has_high_order |= type.nodes > type.corners;
    return elements;
  }

  /// Version 2.2 writes an element once for each of its groups, one copy after the other.
  static void add_membership_2(GmshElements &elements, int group) {
    const Index last = elements.count() - 1;
    auto &memberships = elements.memberships;
    const bool is_copy =
        !memberships.empty() && memberships.back().element == last - 1 &&
        std::abs(memberships.back().group) != group &&
        std::ranges::is_permutation(elements.corners_of(last), elements.corners_of(last - 1));
    if (!is_copy) {
      memberships.push_back({last, group});
      return;
    }
    const bool reversed =
        !std::ranges::equal(elements.corners_of(last), elements.corners_of(last - 1));
    memberships.push_back({last - 1, reversed ? -group : group});
    elements.offsets.pop_back();
    elements.corners.resize(elements.offsets.back());
  }

  void read_element_2(const GmshElementType &type, Index tag_count) {
    const int group = tag_count > 0 ? std::abs(in_.tag("a physical number")) : 0;
    skip_integers(tag_count - 1, "an element's tag");
    GmshElements &elements = read_corners(type);
    if (group != 0) add_membership_2(elements, group);
  }

  void read_elements_2() {
    Index left = in_.count(4, "elements");
    in_.begin_data();
    while (left > 0) {
      // A binary file gives the type once for a run of elements; a text file, for each.
      if (!in_.is_binary()) in_.integer("an element number");
      const GmshElementType type = read_type();
      const Index run = in_.is_binary() ? in_.integer("a count") : 1;
      if (run < 0 || run > left)
        in_.refuse("a run has ", run, " elements, but ", left, " are left");
      const Index tag_count = in_.checked_count(in_.integer("a count of tags"), 1, "tags");
      for (Index i = 0; i < run; ++i) {
        if (in_.is_binary()) in_.integer("an element number");
        read_element_2(type, tag_count);
      }
      left -= run;
    }
  }

  std::span<const int> read_groups_of_entity(int dim) {
    const int entity = in_.tag("an entity's number");
    if (copy_.entity_groups.empty()) return {};
    const auto found = copy_.entity_groups.find({dim, entity});
    if (found == copy_.entity_groups.end()) {
      in_.refuse("entity ", entity, " of dimension ", dim,
                 " has elements but is not in $Entities; save the mesh again from Gmsh");
    }
    return found->second;
  }

  void read_elements_4() {
    read_blocks("elements", [this] {
      const int dim = read_dimension();
      const std::span<const int> groups = read_groups_of_entity(dim);
      const GmshElementType type = read_type();
      if (type.dim != dim) {
        in_.refuse("an entity of dimension ", dim, " has elements of dimension ", type.dim);
      }
      const Index count = in_.count(type.nodes + 1, "elements");
      for (Index i = 0; i < count; ++i) {
        in_.size("an element number");
        GmshElements &elements = read_corners(type);
        for (const int group : groups)
          elements.memberships.push_back({elements.count() - 1, group});
      }
      return count;
    });
  }

  GmshScanner in_;
  int version_ = 0;
  Copy copy_;
  std::string later_copy_at_;  // empty while the first copy is read
  std::multimap<std::string, int> bare_names_;
  GmshFile file_;
};

}  // namespace

GmshFile parse_gmsh(std::string_view contents, std::string_view path) {
  return Parser(contents, path).parse();
}

}  // namespace sdhdg
