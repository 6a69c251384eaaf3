#include "query/sql/lookups.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <sqlite3.h>

#include <algorithm>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "store/base/fail.hpp"
#include "store/base/text.hpp"
#include "store/db/functions.hpp"
#include "store/db/scans.hpp"
#include "store/db/statement_state.hpp"
#include "store/db/tables.hpp"
#include "store/model/products/nesting.hpp"

namespace stepstore {
namespace {

class TableIds {
 public:
  TableIds(Database& db, std::string_view table)
      : db_(db),
        table_(table),
        of_one_(fmt::format("SELECT id FROM {} WHERE key = ?1", table)),
        threshold_(db, table) {}

  [[nodiscard]] const std::string& table() const { return table_; }

  Cell of(Key key) {
    if (!all_ && threshold_.is_passed()) all_ = read_all();
    if (all_) {
      const RowId* found = all_->find(key);
      return found != nullptr ? found->id : Cell();
    }
    threshold_.count_lookups(1);
    Rows row = db_.query(of_one_, {key});
    return row.next() ? row.cell(0) : Cell();
  }

 private:
  struct RowId {
    Key key;
    Cell id;
  };

  RowsByKey<RowId> read_all() {
    std::vector<RowId> ids;
    ids.reserve(threshold_.room_for_rows());
    for (Rows rows = db_.query(fmt::format("SELECT key, id FROM {} ORDER BY key", table_)); rows.next();)
      ids.push_back({rows.integer(0), rows.cell(1)});
    return RowsByKey(std::move(ids));
  }

  Database& db_;
  std::string table_;
  std::string of_one_;
  ScanThreshold threshold_;
  std::optional<RowsByKey<RowId>> all_;
};

class StatementIds {
 public:
  StatementIds(Database& db, Monitor& /*monitor*/) : db_(db) {}

  TableIds& in(std::string_view table) {
    if (const auto known = std::ranges::find(tables_, table, &TableIds::table); known != tables_.end())
      return *known;
    if (std::ranges::count(Tables::names(), table) == 0)
      fail(ErrorCode::invalid, "there is no table {}", quote(table));
    return tables_.emplace_back(db_, table);
  }

 private:
  Database& db_;
  std::vector<TableIds> tables_;
};

void call_unit_and_hosts(sqlite3_context* context, int /*count*/, sqlite3_value** values) noexcept {
  Database& db = *static_cast<Database*>(sqlite3_user_data(context));
  try {
    const std::vector<Key> units =
        unit_and_hosts(db, sqlite3_value_int64(values[0]), sqlite3_value_int64(values[1]));
    set_result(context, fmt::format("[{}]", fmt::join(units, ",")));
  } catch (...) {
    db.hold_current_exception();
    sqlite3_result_error(context, "unit_and_hosts failed", -1);
  }
}

}  // namespace

void define_lookups(Database& db, Monitor& monitor) {
  if (sqlite3_create_function(db.handle(), "unit_and_hosts", 2, SQLITE_UTF8 | SQLITE_DIRECTONLY, &db,
                              call_unit_and_hosts, nullptr, nullptr) != SQLITE_OK) {
    fail(ErrorCode::internal, "cannot define the SQL function unit_and_hosts");
  }
  const auto id_in = [](StatementIds& ids, std::string_view table, std::span<const std::int64_t> key) {
    return ids.in(table).of(key[0]);
  };
  StatefulFunction<StatementIds>{"id_in", 1, id_in}.define(
      std::make_shared<StatementState<StatementIds>>(db, monitor));
}

}  // namespace stepstore
