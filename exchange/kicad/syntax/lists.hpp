#pragma once

#include <cstddef>
#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "stepstore/error.hpp"

// The text layer of a KiCad board: lists in brackets, each a name and then words, quoted strings and further
// lists. The file is one list, whose members are handed over one by one, so that memory holds only one.
namespace stepstore::kicad {

inline constexpr std::size_t kMaxNesting = 64;
inline constexpr std::size_t kMaxTokens = 4'000'000;  // in one member of the board

struct File {
  std::string_view name;  // for messages
  std::string_view text;  // UTF-8
};

// It points into the file that it was read from.
struct List {
  std::string_view file;
  std::size_t line = 0;
  std::string_view name = {};
  std::vector<std::string_view> words = {};  // as written, with any quotes
  std::vector<List> lists = {};

  // `text`, after the file and the line.
  [[nodiscard]] std::string located(std::string_view text) const;
  [[noreturn]] void refuse(std::string_view cause, std::string hint = {}) const;

  // The first of that name. The one gives null if there is none, and the other refuses.
  [[nodiscard]] const List* find(std::string_view wanted) const;
  [[nodiscard]] const List& at(std::string_view wanted) const;
  // Without its quotes and escapes. Empty if there are fewer words.
  [[nodiscard]] std::string text(std::size_t word = 0) const;
  [[nodiscard]] double number(std::size_t word = 0) const;
};

// Whether the first bytes of a file, in any encoding, are those of a board.
bool is_board_file(std::string_view head);

// Visits each list in the board. Copper fills and embedded files, which are most of a large board's bytes,
// are checked and left empty.
void read_lists(const File& file, const std::function<void(const List&)>& visit);

}  // namespace stepstore::kicad
