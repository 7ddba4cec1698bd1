#include "io/gmsh_scanner.hpp"

#include <algorithm>
#include <bit>
#include <charconv>
#include <cstring>
#include <limits>

namespace sdhdg {
namespace {

constexpr const char *save_again = "; save the mesh again from Gmsh";

bool is_space(char c) { return c == ' ' || (c >= '\t' && c <= '\r'); }

}  // namespace

std::string printable(std::string_view bytes) {
  constexpr std::size_t longest = 40;
  std::string shown(bytes.substr(0, longest));
  std::ranges::replace_if(
      shown, [](char c) { return c < ' ' || c > '~'; }, '?');
  return bytes.size() > longest ? shown + "..." : shown;
}

GmshScanner::GmshScanner(std::string_view contents, std::string_view path)
    : wide_text_(decode_wide_text(contents)),
      contents_(wide_text_ ? wide_text_->utf8 : contents),
      path_(path) {}

std::string GmshScanner::where() const {
  if (binary_file_) return text("'", path_, "', byte offset ", last_);
  const std::string_view before = contents_.substr(0, last_);
  const auto breaks = std::max(std::ranges::count(before, '\n'), std::ranges::count(before, '\r'));
  return text("'", path_, "'", wide_text_ ? text(" in ", wide_text_->encoding) : "", ", line ",
              breaks + 1);
}

void GmshScanner::refuse_truncated(std::string_view what) const {
  refuse("the file ends where ", what, " should be, so it is truncated", save_again);
}

void GmshScanner::refuse_word(std::string_view what, std::string_view found) const {
  refuse("expected ", what, " but found '", printable(found), "'",
         next_ == contents_.size() ? ", where the file may be truncated" : "", save_again);
}

void GmshScanner::skip_space() {
  while (next_ < contents_.size() && is_space(contents_[next_])) ++next_;
}

std::string_view GmshScanner::word(const char *what) {
  skip_space();
  if (next_ == contents_.size()) refuse_truncated(what);
  last_ = next_;
  while (next_ < contents_.size() && !is_space(contents_[next_])) ++next_;
  return contents_.substr(last_, next_ - last_);
}

bool GmshScanner::accept(std::string_view expected) {
  skip_space();
  if (!contents_.substr(next_).starts_with(expected)) return false;
  next_ += expected.size();
  return true;
}

bool GmshScanner::is_at_quote() const {
  const std::size_t at = contents_.find_first_not_of(" \t", next_);
  return at != std::string_view::npos && contents_[at] == '"';
}

std::string_view GmshScanner::quoted_name() {
  last_ = next_;
  while (next_ < contents_.size() && contents_[next_] != '\n' && contents_[next_] != '\r') ++next_;
  const std::string_view line = contents_.substr(last_, next_ - last_);
  const std::size_t open = line.find('"');
  const std::size_t close = line.rfind('"');
  if (open == close) refuse_word("a name in double quotes", line);
  return line.substr(open + 1, close - open - 1);
}

template <class T>
T GmshScanner::binary(const char *what) {
  last_ = next_;
  if (contents_.size() - next_ < sizeof(T)) refuse_truncated(what);
  std::array<char, sizeof(T)> bytes{};
  std::memcpy(bytes.data(), contents_.data() + next_, sizeof(T));
  next_ += sizeof(T);
  if (swap_bytes_) std::ranges::reverse(bytes);
  return std::bit_cast<T>(bytes);
}

template <class T>
T GmshScanner::parsed(const char *what) {
  const std::string_view digits = word(what);
  const char *end = digits.data() + digits.size();
  T value{};
  const auto result = std::from_chars(digits.data() + (digits[0] == '+' ? 1 : 0), end, value);
  if (result.ec != std::errc() || result.ptr != end) refuse_word(what, digits);
  return value;
}

Index GmshScanner::integer(const char *what) {
  return in_binary_ ? binary<std::int32_t>(what) : parsed<Index>(what);
}

int GmshScanner::tag(const char *what) {
  const Index value = integer(what);
  constexpr Index largest = std::numeric_limits<int>::max();
  if (value < -largest || value > largest) refuse_word(what, text(value));
  return static_cast<int>(value);
}

Index GmshScanner::size(const char *what) {
  if (in_binary_ && size_bytes_ == 4) return binary<std::uint32_t>(what);
  return in_binary_ ? binary<Index>(what) : parsed<Index>(what);
}

double GmshScanner::real(const char *what) {
  return in_binary_ ? binary<double>(what) : parsed<double>(what);
}

Index GmshScanner::checked_count(Index count, int numbers, const char *items) const {
  const auto bytes_left = static_cast<Index>(contents_.size() - next_);
  const Index least_bytes = Index{numbers} * (in_binary_ ? 4 : 2);
  if (count < 0 || count > bytes_left / least_bytes) {
    refuse("the count of ", count, " ", items, " is not one that the ", bytes_left,
           " bytes left could hold, so the file is truncated or corrupt", save_again);
  }
  return count;
}

void GmshScanner::begin_data() {
  if (!binary_file_) return;
  while (next_ < contents_.size() && (contents_[next_] == ' ' || contents_[next_] == '\r')) ++next_;
  if (binary<char>("binary data") != '\n') refuse("expected the end of the line", save_again);
  in_binary_ = true;
}

void GmshScanner::read_byte_order(int size_bytes) {
  if (wide_text_) {
    refuse("a binary mesh was saved as text, which destroys it; copy the file that Gmsh wrote");
  }
  binary_file_ = true;
  swap_bytes_ = false;
  size_bytes_ = size_bytes;
  begin_data();
  const Index one = integer("the byte order");
  swap_bytes_ = one == Index{1} << 24;
  if (one != 1 && !swap_bytes_) refuse_word("the binary integer 1", text(one));
}

std::optional<std::string_view> GmshScanner::begin_section() {
  constexpr std::string_view byte_order_mark = "\xEF\xBB\xBF";
  skip_space();
  if (contents_.substr(next_).starts_with(byte_order_mark)) next_ += byte_order_mark.size();
  skip_space();
  if (next_ == contents_.size()) return std::nullopt;
  const std::string_view name = word("a section");
  if (name[0] != '$' || name.starts_with("$End")) {
    refuse_word(section_.empty() ? "$MeshFormat, with which a Gmsh mesh begins," : "a section",
                name);
  }
  section_ = name.substr(1);
  return section_;
}

void GmshScanner::end_section() {
  in_binary_ = false;
  const std::string end = text("$End", section_);
  const std::string_view found = word(end.c_str());
  if (found != end) refuse_word(end, found);
}

void GmshScanner::skip_section() {
  const std::string end = text("$End", section_);
  // The end is a whole word, so one pass over the words finds it in any bytes.
  for (skip_space(); next_ < contents_.size(); skip_space()) {
    if (word("").ends_with(end)) return;
  }
  refuse_truncated(printable(end));
}

}  // namespace sdhdg
