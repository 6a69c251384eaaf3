#include "store/db/schema.hpp"

#include <algorithm>
#include <array>

#include "store/base/fail.hpp"
#include "store/db/build_info.hpp"

namespace stepstore {
namespace {

using Type = SchemaObject::Type;

constexpr std::array<std::pair<std::string_view, Type>, 5> kOpenings{{
    {"CREATE TABLE ", Type::table},
    {"CREATE VIRTUAL TABLE ", Type::virtual_table},
    {"CREATE INDEX ", Type::index},
    {"CREATE UNIQUE INDEX ", Type::index},
    {"CREATE VIEW ", Type::view},
}};

// The length of the comment, the string or else the one character that `sql` begins with.
std::size_t piece_length(std::string_view sql) {
  if (sql.starts_with("--")) return std::min(sql.find('\n'), sql.size());
  return sql.starts_with('\'') ? std::min(sql.find('\'', 1), sql.size() - 1) + 1 : 1;
}

SchemaObject object_of(std::string_view sql) {
  for (const auto& [opening, type] : kOpenings) {
    if (!sql.starts_with(opening)) continue;
    const std::string_view rest = sql.substr(opening.size());
    return {type, rest.substr(0, rest.find_first_of(" \n(")), sql};
  }
  fail(ErrorCode::internal, "schema.sql has a statement of no known kind: {:.40}", sql);
}

// Each statement begins a line.
std::vector<SchemaObject> read_objects(std::string_view sql) {
  std::vector<SchemaObject> objects;
  for (std::size_t end = 0, line = 0; (line = sql.find("\nCREATE ", end)) != std::string_view::npos;) {
    for (end = line; sql.at(end) != ';';) end += piece_length(sql.substr(end));
    objects.push_back(object_of(sql.substr(line + 1, end - line - 1)));
  }
  return objects;
}

}  // namespace

std::string SchemaObject::sql_in(std::string_view schema) const {
  const auto before_name = static_cast<std::size_t>(name.data() - sql.data());
  return fmt::format("{}{}.{}", sql.substr(0, before_name), schema, sql.substr(before_name));
}

const std::vector<SchemaObject>& schema_objects() {
  static const std::vector<SchemaObject> objects = read_objects(kSchemaSql);
  return objects;
}

std::string bare_sql(std::string_view sql) {
  std::string bare;
  for (std::size_t length = 0; !sql.empty(); sql.remove_prefix(length)) {
    length = piece_length(sql);
    const bool blank = sql.starts_with("--") || sql.front() == ' ' || sql.front() == '\n';
    if (!blank) bare += sql.substr(0, length);
    if (blank && !bare.ends_with(' ')) bare += ' ';
  }
  return bare;
}

}  // namespace stepstore
