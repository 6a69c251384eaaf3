#include "query/sql/statement.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "query/sql/printer.hpp"
#include "store/base/fail.hpp"
#include "store/base/text.hpp"

namespace stepstore {
namespace {

// SQLite takes quadratic time over numbered parameters, so a longer list travels as one JSON array.
constexpr std::size_t kMaxParametersInList = 32;

std::string json_string(std::string_view text) {
  std::string json = "\"";
  for (const char c : text) {
    if (c == '"' || c == '\\' || static_cast<unsigned char>(c) < ' ') {
      json += fmt::format("\\u{:04x}", static_cast<int>(c));
    } else {
      json += c;
    }
  }
  return json + '"';
}

// A real goes as text, since SQLite does not always read one back to the last bit.
std::string json_of(const Cell& cell) {
  if (cell.integer() != nullptr) return std::to_string(*cell.integer());
  return json_string(cell.text() != nullptr ? *cell.text() : format_number(std::get<double>(cell)));
}

}  // namespace

sql::Expr SqlStatement::bind(Cell value) {
  parameters_.push_back(std::move(value));
  return sql::Parameter{parameters_.size()};
}

sql::Expr SqlStatement::bind(std::int64_t value, std::optional<std::size_t> input) {
  if (input) uses_.push_back({parameters_.size(), *input});
  return bind(value);
}

sql::Expr SqlStatement::bind_list(Cells values) {
  if (values.size() <= kMaxParametersInList) {
    sql::Exprs items;
    items.reserve(values.size());
    for (Cell& value : values) items.push_back(bind(std::move(value)));
    return sql::chain(",", std::move(items));
  }
  std::string array;
  for (const Cell& value : values) array.append(array.empty() ? "[" : ",").append(json_of(value));
  const std::string_view select = std::holds_alternative<double>(values.front())
                                      ? "SELECT parse_number(value) FROM json_each(@)"
                                      : "SELECT +value FROM json_each(@)";
  return sql::chain(",", {sql::snippet(select, {}, bind(array + ']'))});
}

Rows SqlStatement::run(Database& db, const sql::Select& select) const {
  return run_generated(db, sql::print(select), parameters_);
}

Rows run_generated(Database& db, const std::string& sql, const Cells& parameters) {
  constexpr std::array<std::string_view, 5> kTooLarge{"parser stack", "too many", "too large", "at most 64",
                                                      "variable number"};
  try {
    return db.query(sql, parameters);
  } catch (const Error& error) {
    const std::string_view reason = error.what();
    if (std::ranges::none_of(
            kTooLarge, [&](std::string_view words) { return reason.find(words) != std::string_view::npos; }))
      throw;
    throw Error(ErrorCode::limit, fmt::format("the question is too complex ({})", reason), "ask it in parts");
  }
}

}  // namespace stepstore
