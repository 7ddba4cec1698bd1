// Reads the words and numbers of a Gmsh file, as text or binary, and says where a fault is.
#pragma once

#include <optional>

#include "core/error.hpp"
#include "io/wide_text.hpp"

namespace sdhdg {

class GmshScanner {
 public:
  GmshScanner(std::string_view contents, std::string_view path);
  GmshScanner(const GmshScanner &) = delete;
  GmshScanner &operator=(const GmshScanner &) = delete;

  void expect_text() { binary_file_ = false; }
  /// Reads the integer 1 that shows a binary file's byte order.
  void read_byte_order(int size_bytes);
  /// In a binary file, the numbers from the next line to the section's end are binary.
  void begin_data();
  [[nodiscard]] bool is_binary() const { return binary_file_; }

  /// The name of the next section without its '$', or nothing at the end of the file.
  std::optional<std::string_view> begin_section();
  void end_section();
  void skip_section();

  // `what` names the value in a message, as in "a node number".
  std::string_view word(const char *what);
  /// Passes over the next word if it is this one.
  bool accept(std::string_view expected);
  [[nodiscard]] bool is_at_quote() const;
  /// The rest of the line, less the quotes round it.
  std::string_view quoted_name();
  /// A C int in binary.
  Index integer(const char *what);
  /// An integer that must fit a C int in text too.
  int tag(const char *what);
  /// A size_t in binary.
  Index size(const char *what);
  double real(const char *what);
  /// Refuses a count of items, of at least `numbers` numbers each, that the file cannot hold.
  Index checked_count(Index count, int numbers, const char *items) const;
  Index count(int numbers, const char *items) {
    return checked_count(size("a count"), numbers, items);
  }

  /// Names the line or the offset of the last thing read.
  template <class... Parts>
  [[noreturn]] void refuse(const Parts &...parts) const {
    fail(SDHDG_ERROR_FORMAT, where(), ": ", parts...);
  }
  [[nodiscard]] std::string where() const;

 private:
  void skip_space();
  [[noreturn]] void refuse_truncated(std::string_view what) const;
  [[noreturn]] void refuse_word(std::string_view what, std::string_view found) const;
  template <class T>
  T binary(const char *what);
  template <class T>
  T parsed(const char *what);

  std::optional<WideText> wide_text_;
  std::string_view contents_;
  std::string_view path_;
  std::string_view section_;
  std::size_t next_ = 0;
  std::size_t last_ = 0;
  int size_bytes_ = 8;
  bool binary_file_ = false;
  bool in_binary_ = false;
  bool swap_bytes_ = false;
};

/// A short piece of a file that is safe to show in a message.
std::string printable(std::string_view bytes);

}  // namespace sdhdg
