#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "stepstore/error.hpp"

namespace stepstore::sheet {

struct Field {
  // An `end` is an instant that may be open. A `meter` is a plain number, or hours and minutes. A `boolean`
  // is read as the number 0 or 1. A `zone` is that of the other cells in its row.
  enum class Type { text, instant, end, meter, length, latitude, longitude, number, boolean, zone };
  // Whether the file must have the column, and whether each row must also fill it.
  enum class Need { nothing, column, value };
  // How it gets a column that the statement does not name. A `spare` one has no say in where the header is,
  // and takes the first column of its name that the others have left.
  enum class Match { by_header, never, when_keeping_columns, spare };

  std::string_view name;
  Type type = Type::text;
  Need need = Need::nothing;
  std::string_view unit = {};  // of a bare number, where that is not metres or degrees
  Match match = Match::by_header;
  std::string_view header = {};  // if that is not its name

  [[nodiscard]] bool is_date() const { return type == Type::instant || type == Type::end; }
  [[nodiscard]] bool is_text() const { return type == Type::text || type == Type::zone; }
};

// An entry of a `columns` or a `with` clause.
struct Binding {
  std::string field;
  std::string text;  // the header, or the value
  std::optional<Span> span = {};
  std::vector<std::string> joined = {};  // further headers, whose cells follow after a space
  bool unread = false;                   // the field has no column
};

// A spreadsheet, and what its owner says of it. An empty option is decided from the file.
struct Request {
  std::string path;  // may have * and ? in its last component
  std::vector<Binding> columns;
  std::vector<Binding> constants;
  std::string encoding;
  std::string sheet;
  std::string dates;
  std::string zone;
  std::string decimal;
  std::string comment;
  bool keep_columns = false;
  bool can_keep_columns = false;  // so that a notice may offer it
};

}  // namespace stepstore::sheet
