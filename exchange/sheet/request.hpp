#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "stepstore/error.hpp"

namespace stepstore::sheet {

struct Field {
  // An `end` is an instant that may be open. A `meter` is a plain number, or hours and minutes.
  enum class Type { text, instant, end, meter, length, latitude, longitude };
  // Whether the file must have the column, and whether each row must also fill it.
  enum class Need { nothing, column, value };

  std::string_view name;
  Type type = Type::text;
  Need need = Need::nothing;
  std::string_view unit = {};  // of a bare number, where that is not metres or degrees
};

// An entry of a `columns` or a `with` clause.
struct Binding {
  std::string field;
  std::string text;  // the header, or the value
  std::optional<Span> span;
};

// A spreadsheet, and what its owner says of it. An empty option is decided from the file.
struct Request {
  std::string path;
  std::vector<Binding> columns;
  std::vector<Binding> constants;
  std::string encoding;
  std::string sheet;
  std::string dates;
  std::string zone;
  std::string decimal;
};

}  // namespace stepstore::sheet
