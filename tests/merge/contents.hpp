#pragma once

#include <fmt/format.h>

#include <string>
#include <vector>

#include "store/db/tables.hpp"
#include "store/journal/text.hpp"

namespace stepstore::test {

using Lines = std::vector<std::string>;

inline void append_rows(Database& db, std::string_view label, const std::string& sql, Lines& lines) {
  for (Rows rows = db.query(sql); rows.next();) {
    std::string& line = lines.emplace_back(label);
    for (int i = 0; i < rows.column_count(); ++i) {
      if (rows.column_name(i) != "added_in") line += ' ' + cell_text(rows.cell(i));
    }
  }
}

// Every row of the model.
inline Lines model_of(Database& db) {
  Lines lines;
  for (const std::string& table : Tables(db).names()) {
    append_rows(db, table, fmt::format("SELECT * FROM {} ORDER BY key", table), lines);
  }
  return lines;
}

}  // namespace stepstore::test
