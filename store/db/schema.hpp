#pragma once

#include <string>
#include <string_view>
#include <vector>

// schema.sql, taken apart.
namespace stepstore {

struct SchemaObject {
  enum class Type { table, virtual_table, index, view };
  Type type = Type::table;
  std::string_view name;
  std::string_view sql;  // from CREATE to before the semicolon

  // The same statement, for the attached or temporary database `schema`.
  [[nodiscard]] std::string sql_in(std::string_view schema) const;
};

// In the order of the file, in which a table comes after those that own its rows.
const std::vector<SchemaObject>& schema_objects();

// Without comments and with single blanks, so that two definitions can be compared.
std::string bare_sql(std::string_view sql);

}  // namespace stepstore
