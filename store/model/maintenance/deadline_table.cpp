#include "store/model/maintenance/deadline_table.hpp"

#include <array>
#include <limits>
#include <memory>
#include <optional>
#include <unordered_map>
#include <utility>
#include <vector>

#include "store/db/statement_state.hpp"
#include "store/model/maintenance/deadlines.hpp"

namespace stepstore {
namespace {

// The first three can be searched by, and are in order of how few rows they give.
enum class DeadlineColumn { key, unit, task, meter, amount, finish };
constexpr int kSearchableColumns = 3;
constexpr std::array<int, kSearchableColumns + 1> kRowsFound{1, 4, 10'000, 1'000'000};

// Both keys are hashes already. The odd factor keeps two pairs from cancelling out.
Key key_of(const Deadline& deadline) {
  constexpr std::uint64_t kMixer = 0x9E3779B97F4A7C15;
  const std::uint64_t mixed =
      static_cast<std::uint64_t>(deadline.unit) * kMixer + static_cast<std::uint64_t>(deadline.interval->key);
  return static_cast<Key>(mixed & std::numeric_limits<Key>::max());
}

// A key cannot be turned back into its deadline, but it has nearly always come from an earlier search of the
// same statement, so those are remembered. Most often it is the very key that was last given out.
class KeyedDeadlines {
 public:
  KeyedDeadlines(Database& db, Monitor& monitor) : deadlines_(db, monitor) {}

  std::vector<Deadline> search(int column, Key key) {
    if (column == static_cast<int>(DeadlineColumn::key)) {
      const Deadline* found = find(key);
      return found != nullptr ? std::vector{*found} : std::vector<Deadline>();
    }
    if (column == static_cast<int>(DeadlineColumn::unit)) return remember(deadlines_.of_unit(key));
    return column == static_cast<int>(DeadlineColumn::task) ? remember(deadlines_.of_task(key)) : all();
  }

  Cell cell(const Deadline& deadline, DeadlineColumn column) {
    switch (column) {
      case DeadlineColumn::key:
        last_given_ = deadline;
        return key_of(deadline);
      case DeadlineColumn::unit:
        return deadline.unit;
      case DeadlineColumn::task:
        return deadline.interval->task;
      case DeadlineColumn::meter:
        return deadline.interval->meter;
      case DeadlineColumn::amount:
        return deadline.interval->amount;
      case DeadlineColumn::finish:
        return deadlines_.end_of(deadline.unit);
    }
    return {};
  }

  Cell value(std::string_view field, Key key, Millis at) {
    const Deadline* deadline = find(key);
    if (deadline == nullptr) return {};
    // A row's fields are asked for one after another.
    if (std::exchange(last_asked_, {key, at}) != std::pair(key, at))
      last_ = deadlines_.standing(*deadline, at);
    if (field == "date") return deadlines_.date(*deadline, last_, at);
    if (field == "status") return last_.status;
    return field == "elapsed" ? last_.elapsed : last_.remaining;
  }

 private:
  std::vector<Deadline> remember(std::vector<Deadline> found) {
    unkeyed_.insert(unkeyed_.end(), found.begin(), found.end());
    return found;
  }

  std::vector<Deadline> all() {
    knows_all_ = true;
    return remember(deadlines_.all());
  }

  const Deadline* find(Key key) {
    if (last_given_ && key_of(*last_given_) == key) return &*last_given_;
    for (const Deadline& deadline : unkeyed_) known_.emplace(key_of(deadline), deadline);
    unkeyed_.clear();
    if (const auto found = known_.find(key); found != known_.end()) return &found->second;
    if (knows_all_) return nullptr;
    all();
    return find(key);
  }

  Deadlines deadlines_;
  std::optional<Deadline> last_given_;
  std::vector<Deadline> unkeyed_;  // found, but not yet in `known_`
  std::unordered_map<Key, Deadline> known_;
  bool knows_all_ = false;
  std::pair<Key, Millis> last_asked_{-1, 0};
  Standing last_;
};

using DeadlineStates = std::shared_ptr<StatementState<KeyedDeadlines>>;

struct DeadlineTable : sqlite3_vtab {
  DeadlineStates states;
};

struct DeadlineCursor : sqlite3_vtab_cursor {
  std::shared_ptr<KeyedDeadlines> deadlines;
  std::vector<Deadline> rows = {};
  std::size_t row = 0;
};

DeadlineCursor& deadline_cursor(sqlite3_vtab_cursor* cursor) { return *static_cast<DeadlineCursor*>(cursor); }
const DeadlineStates& states_of(sqlite3_vtab* table) { return static_cast<DeadlineTable*>(table)->states; }

template <typename Work>
int without_throwing(const DeadlineStates& states, Work work) noexcept {
  try {
    work();
  } catch (...) {
    states->db().hold_current_exception();
    return SQLITE_ERROR;
  }
  return SQLITE_OK;
}

int connect_deadlines(sqlite3* handle, void* data, int /*count*/, const char* const* /*arguments*/,
                      sqlite3_vtab** table, char** /*error*/) {
  const int status = sqlite3_declare_vtab(handle, R"(
      CREATE TABLE t (key INTEGER PRIMARY KEY, unit INTEGER, task INTEGER, meter TEXT, amount REAL,
                      finish INTEGER) WITHOUT ROWID)");
  const DeadlineStates& states = *static_cast<DeadlineStates*>(data);
  return status != SQLITE_OK ? status : without_throwing(states, [&] {
    *table = new DeadlineTable{{}, states};
  });
}

// A plan is the column to search by, or kSearchableColumns for none.
int plan_deadlines(sqlite3_vtab* /*table*/, sqlite3_index_info* info) {
  int chosen = -1;
  info->idxNum = kSearchableColumns;
  for (int i = 0; i < info->nConstraint; ++i) {
    const auto& term = info->aConstraint[i];
    if (term.usable != 0 && term.op == SQLITE_INDEX_CONSTRAINT_EQ && term.iColumn >= 0 &&
        term.iColumn < info->idxNum) {
      chosen = i;
      info->idxNum = term.iColumn;
    }
  }
  if (chosen >= 0) info->aConstraintUsage[chosen].argvIndex = 1;
  info->estimatedCost = kRowsFound.at(info->idxNum);
  info->estimatedRows = kRowsFound.at(info->idxNum);
  return SQLITE_OK;
}

constexpr sqlite3_module kDeadlineModule{
    .xConnect = connect_deadlines,
    .xBestIndex = plan_deadlines,
    .xDisconnect =
        [](sqlite3_vtab* table) {
          delete static_cast<DeadlineTable*>(table);
          return SQLITE_OK;
        },
    .xOpen =
        [](sqlite3_vtab* table, sqlite3_vtab_cursor** cursor) {
          return without_throwing(states_of(table), [&] {
            *cursor = new DeadlineCursor{{}, states_of(table)->share()};
          });
        },
    .xClose =
        [](sqlite3_vtab_cursor* cursor) {
          delete &deadline_cursor(cursor);
          return SQLITE_OK;
        },
    .xFilter =
        [](sqlite3_vtab_cursor* base, int column, const char* /*text*/, int count, sqlite3_value** values) {
          return without_throwing(states_of(base->pVtab), [&] {
            DeadlineCursor& cursor = deadline_cursor(base);
            cursor.row = 0;
            cursor.rows = cursor.deadlines->search(column, count > 0 ? sqlite3_value_int64(values[0]) : 0);
          });
        },
    .xNext =
        [](sqlite3_vtab_cursor* cursor) {
          ++deadline_cursor(cursor).row;
          return SQLITE_OK;
        },
    .xEof =
        [](sqlite3_vtab_cursor* cursor) {
          return static_cast<int>(deadline_cursor(cursor).row >= deadline_cursor(cursor).rows.size());
        },
    .xColumn =
        [](sqlite3_vtab_cursor* base, sqlite3_context* context, int column) {
          return without_throwing(states_of(base->pVtab), [&] {
            DeadlineCursor& cursor = deadline_cursor(base);
            set_result(context,
                       cursor.deadlines->cell(cursor.rows[cursor.row], static_cast<DeadlineColumn>(column)));
          });
        },
};

}  // namespace

void define_deadlines(Database& db, Monitor& monitor) {
  const auto states = std::make_shared<StatementState<KeyedDeadlines>>(db, monitor);
  const auto value = [](KeyedDeadlines& deadlines, std::string_view field,
                        std::span<const std::int64_t> numbers) {
    return deadlines.value(field, numbers[0], as_instant(numbers[1]));
  };
  StatefulFunction<KeyedDeadlines>{"deadline_value", 2, value}.define(states);
  const auto release = [](void* held) { delete static_cast<DeadlineStates*>(held); };
  if (sqlite3_create_module_v2(db.handle(), "deadline", &kDeadlineModule, new DeadlineStates(states),
                               release) != SQLITE_OK) {
    fail(ErrorCode::internal, "cannot define the table deadline");
  }
}

}  // namespace stepstore
