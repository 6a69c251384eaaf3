#include "store/model/placement/board_table.hpp"

#include <sqlite3.h>

#include <map>

#include "store/base/fail.hpp"
#include "store/db/functions.hpp"
#include "store/model/placement/boards.hpp"
#include "store/model/placement/load.hpp"

namespace stepstore::placement {
namespace {

constexpr int kBoardColumn = 0;

struct Entry {
  const BoardRows* rows;
  Index row;
};

class IndexedRows {
 public:
  explicit IndexedRows(std::unique_ptr<BoardRows> rows) : rows_(std::move(rows)) {}

  void append_matches(int column, Key key, std::vector<Entry>& found) {
    if (column <= kBoardColumn) {
      for (Index i = 0; i < rows_->size(); ++i) found.push_back({rows_.get(), i});
      return;
    }
    const auto [index, is_new] = indexes_.try_emplace(column);
    for (Index i = 0; is_new && i < rows_->size(); ++i) {
      const Cell cell = rows_->cell(i, column);
      if (!cell.is_null()) index->second.emplace(*cell.integer(), i);
    }
    for (auto [match, end] = index->second.equal_range(key); match != end; ++match)
      found.push_back({rows_.get(), match->second});
  }

 private:
  std::unique_ptr<BoardRows> rows_;
  std::map<int, std::multimap<Key, Index>> indexes_;  // by column, each made when first searched
};

// Shared by the open cursors, and gone with the last. No other connection can write while one is open, and
// `stamp` tells if this one has.
struct Results {
  using Stamp = std::pair<sqlite3_int64, int>;
  Stamp stamp;
  std::map<Key, IndexedRows> by_board;
};

struct Host {
  Database& db;
  const BoardTable& table;
  Monitor& monitor;
  std::weak_ptr<Results> shared;
};

struct VirtualTable : sqlite3_vtab {
  Host* host;
};

class Cursor : public sqlite3_vtab_cursor {
 public:
  explicit Cursor(Host& host) : sqlite3_vtab_cursor(), host_(host), results_(host.shared.lock()) {
    sqlite3* handle = host.db.handle();
    const Results::Stamp stamp{sqlite3_total_changes64(handle), sqlite3_get_autocommit(handle)};
    if (results_ && results_->stamp == stamp) return;
    results_ = std::make_shared<Results>(Results{stamp});
    host.shared = results_;
  }

  void search(int column, Key key) {
    found_.clear();
    next_ = 0;
    // A row's own key has nearly always come from a board that is done, and then no other need be looked at.
    if (column > kBoardColumn && host_.table.columns[column].name == host_.table.primary_key) {
      for (auto& [board, rows] : results_->by_board) rows.append_matches(column, key, found_);
      if (!found_.empty()) return;
    }
    for (const Key board : boards_to_search(column, key)) rows_of(board).append_matches(column, key, found_);
  }

  [[nodiscard]] bool at_end() const { return next_ == found_.size(); }
  void advance() { ++next_; }
  [[nodiscard]] Cell cell(int column) const { return found_[next_].rows->cell(found_[next_].row, column); }

 private:
  [[nodiscard]] std::vector<Key> boards_to_search(int column, Key key) const {
    if (column == kBoardColumn) return {key};
    if (column < 0 || host_.table.columns[column].refers_to.empty()) return all_boards(host_.db);
    const std::optional<Key> board = board_of(host_.db, {host_.table.columns[column].refers_to, key});
    return board ? std::vector{*board} : std::vector<Key>{};
  }

  IndexedRows& rows_of(Key board) {
    if (const auto done = results_->by_board.find(board); done != results_->by_board.end())
      return done->second;
    auto rows = host_.table.work_out(load_board(host_.db, board).value_or(Board{}), host_.monitor);
    return results_->by_board.emplace(board, std::move(rows)).first->second;
  }

  Host& host_;
  std::shared_ptr<Results> results_;
  std::vector<Entry> found_;
  std::size_t next_ = 0;
};

Host& host_of(sqlite3_vtab* table) { return *static_cast<VirtualTable*>(table)->host; }
Cursor& cursor_of(sqlite3_vtab_cursor* cursor) { return *static_cast<Cursor*>(cursor); }

// No exception may cross SQLite, so the database carries it round.
template <typename Work>
int carrying_errors(Host& host, Work work) noexcept {
  try {
    work();
    return SQLITE_OK;
  } catch (...) {
    host.db.hold_current_exception();
    return SQLITE_ERROR;
  }
}

int connect(sqlite3* handle, void* data, int /*count*/, const char* const* /*arguments*/,
            sqlite3_vtab** table, char** /*error*/) {
  Host& host = *static_cast<Host*>(data);
  return carrying_errors(host, [&] {
    std::string sql = "CREATE TABLE t (";
    for (const BoardTable::Column& column : host.table.columns)
      sql += fmt::format("{} {}, ", column.name, column.type);
    sql += fmt::format("PRIMARY KEY ({})) WITHOUT ROWID", host.table.primary_key);
    if (sqlite3_declare_vtab(handle, sql.c_str()) != SQLITE_OK)
      fail(ErrorCode::internal, "cannot declare {}", sql);
    *table = new VirtualTable{{}, &host};
  });
}

// A plan is the one column to search, or -1. SQLite tests the constraint again, so a value that is no integer
// does no harm.
int choose_plan(sqlite3_vtab* table, sqlite3_index_info* info) {
  const BoardTable& declared = host_of(table).table;
  const auto rows_for = [&](int column) {
    if (column <= kBoardColumn) return column < 0 ? 100'000 : 1000;
    return declared.columns[column].name == declared.primary_key ? 1 : 4;
  };
  int best = -1;
  info->idxNum = -1;
  for (int i = 0; i < info->nConstraint; ++i) {
    const auto& constraint = info->aConstraint[i];
    if (constraint.usable == 0 || constraint.op != SQLITE_INDEX_CONSTRAINT_EQ || constraint.iColumn < 0 ||
        declared.columns[constraint.iColumn].type != "INTEGER" ||
        rows_for(constraint.iColumn) >= rows_for(info->idxNum)) {
      continue;
    }
    best = i;
    info->idxNum = constraint.iColumn;
  }
  if (best >= 0) info->aConstraintUsage[best].argvIndex = 1;
  info->estimatedRows = rows_for(info->idxNum);
  info->estimatedCost = rows_for(info->idxNum);
  return SQLITE_OK;
}

int filter(sqlite3_vtab_cursor* cursor, int column, const char* /*text*/, int /*count*/,
           sqlite3_value** values) {
  return carrying_errors(host_of(cursor->pVtab), [&] {
    cursor_of(cursor).search(column, column < 0 ? 0 : sqlite3_value_int64(values[0]));
  });
}

constexpr sqlite3_module kModule{
    .xConnect = connect,
    .xBestIndex = choose_plan,
    .xDisconnect =
        [](sqlite3_vtab* table) {
          delete static_cast<VirtualTable*>(table);
          return SQLITE_OK;
        },
    .xOpen =
        [](sqlite3_vtab* table, sqlite3_vtab_cursor** cursor) {
          return carrying_errors(host_of(table), [&] { *cursor = new Cursor(host_of(table)); });
        },
    .xClose =
        [](sqlite3_vtab_cursor* cursor) {
          delete &cursor_of(cursor);
          return SQLITE_OK;
        },
    .xFilter = filter,
    .xNext =
        [](sqlite3_vtab_cursor* cursor) {
          cursor_of(cursor).advance();
          return SQLITE_OK;
        },
    .xEof = [](sqlite3_vtab_cursor* cursor) { return cursor_of(cursor).at_end() ? 1 : 0; },
    .xColumn =
        [](sqlite3_vtab_cursor* cursor, sqlite3_context* context, int column) {
          return carrying_errors(host_of(cursor->pVtab),
                                 [&] { set_result(context, cursor_of(cursor).cell(column)); });
        },
};

}  // namespace

void define_board_table(Database& db, const BoardTable& table, Monitor& monitor) {
  // SQLite calls the destructor even if it fails.
  const auto destroy = [](void* host) { delete static_cast<Host*>(host); };
  if (sqlite3_create_module_v2(db.handle(), table.name, &kModule, new Host{db, table, monitor}, destroy) !=
      SQLITE_OK) {
    fail(ErrorCode::internal, "cannot define the table {}", table.name);
  }
}

}  // namespace stepstore::placement
