#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "stepstore/error.hpp"

namespace stepstore::syntax {

// What can be told of a statement by its quotes, comments and brackets alone.
struct Outline {
  Span span;             // from its first token to its last; empty if it has none
  bool ended = false;    // by a semicolon
  std::size_t next = 0;  // where the following statement begins
  std::vector<std::size_t> parameters;
  std::optional<std::size_t> too_deep;    // the first bracket past the limit
  std::optional<std::size_t> split_name;  // a `--` with a letter on each side
  std::optional<std::size_t> open_quote;  // a quote that is never closed
};

Outline outline_statement(std::string_view text, std::size_t position);

// A statement without its comments, and with one space for each run of blanks outside quotes.
std::string on_one_line(std::string_view statement);

}  // namespace stepstore::syntax
