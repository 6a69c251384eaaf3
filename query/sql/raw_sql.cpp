#include "query/sql/raw_sql.hpp"

#include <sqlite3.h>

#include "query/syntax/node.hpp"
#include "query/syntax/script.hpp"
#include "store/base/fail.hpp"
#include "store/base/text.hpp"

namespace stepstore {
namespace {

// Some statements, such as a PRAGMA, take effect when they are only prepared, so the first word decides.
bool begins_a_select(std::string_view sql) {
  syntax::Expectations ignored;
  std::size_t at = 0;
  while (const auto word = parse_fragment(syntax::Fragment::word, sql, at, ignored)) {
    at = word->span.end;
    const std::string keyword = ascii_lower(sql.substr(word->span.begin, word->span.end - word->span.begin));
    if (keyword != "explain" && keyword != "query" && keyword != "plan")
      return keyword == "select" || keyword == "with" || keyword == "values";
  }
  return false;
}

void require_one_select(Database& db, const std::string& sql) {
  if (!begins_a_select(sql))
    fail(ErrorCode::denied, "SQL may only read here, so it begins with SELECT or WITH");
  sqlite3_stmt* prepared = nullptr;
  const char* tail = nullptr;
  const int result = sqlite3_prepare_v2(db.handle(), sql.c_str(), -1, &prepared, &tail);
  const std::unique_ptr<sqlite3_stmt, decltype(&sqlite3_finalize)> owner(prepared, &sqlite3_finalize);
  if (result != SQLITE_OK) fail(ErrorCode::syntax, "{}", sqlite3_errmsg(db.handle()));
  if (sqlite3_stmt_readonly(prepared) == 0) fail(ErrorCode::denied, "SQL may only read here");
  if (const Span rest = syntax::outline_statement(tail, 0).span; rest.begin != rest.end) {
    fail(ErrorCode::syntax, "give one SQL statement at a time");
  }
}

}  // namespace

Answer ask_in_sql(Database& db, std::string_view sql) {
  require_one_select(db, std::string(sql));
  Rows rows = db.query(sql);
  std::vector<Column> columns;
  columns.reserve(rows.column_count());
  for (int i = 0; i < rows.column_count(); ++i) columns.push_back({rows.column_name(i)});
  return answer_of(std::move(columns), {}, std::move(rows));
}

}  // namespace stepstore
