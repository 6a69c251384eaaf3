#include "store/core/writer.hpp"

#include <sqlite3.h>

#include <map>

#include "store/base/fail.hpp"
#include "store/core/describe.hpp"
#include "store/core/identity.hpp"
#include "store/core/things.hpp"
#include "store/journal/history.hpp"

namespace stepstore {
namespace {

constexpr std::size_t kMaxReferrersNamed = 5;

Operation insertion(const Table& table, Key key, const Fields& fields) {
  Operation operation{
      .action = Action::insert, .table = &table, .key = key, .after = Cells(table.columns.size())};
  for (const Field& field : fields) {
    const std::size_t column = table.column(field.column);
    operation.after[column] = as_stored(table.columns[column], field.value);
  }
  return operation;
}

// Everything that an erase takes, and what stands in its way.
class ErasePlan {
 public:
  ErasePlan(Tables& tables, const std::vector<Erasure>& things) : tables_(tables) {
    for (const Erasure& thing : things) {
      for (const RowRef& row : thing) claim(row, thing.front());
    }
  }

  void refuse_if_referred_to(Database& db) const {
    std::map<RowRef, std::vector<RowRef>> obstacles;
    for (const auto& [row, doomed] : doomed_) {
      for (const RowRef& referrer : doomed.referrers) {
        if (!doomed_.contains(referrer)) obstacles[doomed.group].push_back(referrer);
      }
    }
    if (obstacles.empty()) return;
    const auto& [thing, referrers] = *obstacles.begin();
    std::string reason =
        fmt::format("cannot delete {}, which is still referred to by:", describe_row(db, thing));
    for (std::size_t i = 0; i < std::min(referrers.size(), kMaxReferrersNamed); ++i) {
      reason += "\n  " + describe_row(db, referrers[i]);
    }
    if (referrers.size() > kMaxReferrersNamed)
      reason += fmt::format("\n  and {} more", referrers.size() - kMaxReferrersNamed);
    throw Error(ErrorCode::rule, reason);
  }

  // Visits each row, with its group, after all that refer to it.
  template <typename Visit>
  void in_order(Visit visit) {
    while (!doomed_.empty()) take(doomed_.begin()->first, visit);
  }

 private:
  struct Doomed {
    RowRef group;
    std::vector<RowRef> referrers;
  };

  void claim(RowRef row, RowRef group) {
    const auto [entry, is_new] = doomed_.try_emplace(row, Doomed{group, {}});
    if (!is_new) return;
    for (const ForeignKey& reference : tables_.foreign_keys()) {
      if (reference.target != row.table) continue;
      for (const Key key : tables_.referrers(reference, row.key)) {
        entry->second.referrers.push_back({reference.table, key});
        if (reference.owned) claim({reference.table, key}, group);
      }
    }
  }

  template <typename Visit>
  void take(RowRef row, Visit& visit) {
    const auto entry = doomed_.extract(row);
    if (entry.empty()) return;
    for (const RowRef& referrer : entry.mapped().referrers) take(referrer, visit);
    visit(row, entry.mapped().group.key);
  }

  Tables& tables_;
  std::map<RowRef, Doomed> doomed_;
};

}  // namespace

Writer::Writer(Database& db, Monitor& monitor)
    : db_(db),
      monitor_(monitor),
      tables_(db),
      enforcer_(db, monitor),
      reconciler_(db, monitor, tables_, enforcer_),
      change_(db),
      gaps_(db) {}

void Writer::record(const Operation& operation, bool in_history) {
  ++operations_;
  change_.add(operation);
  enforcer_.watch(operation);
  reconciler_.watch(operation, in_history);
}

bool Writer::try_insert(const Operation& operation, bool returns) {
  if (!tables_.insert(*operation.table, operation.key, operation.after, change_.number())) return false;
  if (returns) append_history(db_, operation, change_.number(), std::nullopt);
  record(operation, returns);
  if (!returns) gaps_.vouch();
  return true;
}

Key Writer::insert(std::string_view table, Key key, const Fields& fields) {
  for (Operation operation = insertion(tables_.get(table), key, fields);;
       operation.key = next_key(operation.key)) {
    const bool returns = gaps_.has_history(*operation.table, operation.key);
    if (returns) {
      Projection projection(db_, tables_, enforcer_);
      if (was_another_thing(projection, {table, operation.key}, operation.after)) continue;
    }
    if (try_insert(operation, returns)) return operation.key;
  }
}

bool Writer::ensure(std::string_view table_name, Key key, const Fields& fields) {
  const Table& table = tables_.get(table_name);
  return !tables_.read(table, key) &&
         try_insert(insertion(table, key, fields), gaps_.has_history(table, key));
}

bool Writer::write(std::string_view table_name, Key key, const Fields& fields, bool even_if_equal) {
  const Table& table = tables_.get(table_name);
  const std::optional<StoredRow> row = tables_.read(table, key);
  if (!row) fail(ErrorCode::internal, "{} has no row {}", table_name, key);
  Operation operation{
      .action = Action::update, .table = &table, .key = key, .before = row->cells, .after = row->cells};
  std::uint64_t given = 0;
  for (const Field& field : fields) {
    const std::size_t column = table.column(field.column);
    operation.after[column] = as_stored(table.columns[column], field.value);
    given |= column_bit(column);
  }
  operation.written = even_if_equal ? given : differences(operation.before, operation.after);
  if (operation.written == 0) operation.written = given & reconciler_.disputed_columns({table.name, key});
  if (operation.written == 0) return false;
  if (!even_if_equal && settles_identity(db_, table, key, operation.written)) {
    monitor_.notice(
        fmt::format("{} was in an identity conflict, and this says that it is one thing; if it is "
                    "two, undo this and use split",
                    describe_row(db_, {table.name, key})));
  }
  tables_.update(table, key, operation.after, row->added_in);
  append_history(db_, operation, change_.number(), row);
  record(operation, true);
  return true;
}

bool Writer::update(std::string_view table, Key key, const Fields& fields) {
  return write(table, key, fields, false);
}

void Writer::overrule(std::string_view table, Key key, const Fields& fields) {
  write(table, key, fields, true);
}

void Writer::erase(const std::vector<Erasure>& things) {
  ErasePlan plan(tables_, things);
  plan.refuse_if_referred_to(db_);
  plan.in_order([this](RowRef row, Key group) { erase_alone(row, group); });
}

void Writer::erase_alone(RowRef row, Key group) {
  const Table& table = tables_.get(row.table);
  const std::optional<StoredRow> stored = tables_.read(table, row.key);
  if (!stored) return;
  const Operation operation{.action = Action::erase,
                            .table = &table,
                            .key = row.key,
                            .before = stored->cells,
                            .erased_with = group};
  tables_.erase(table, row.key);
  append_history(db_, operation, change_.number(), stored);
  record(operation, true);
}

void Writer::restore(const Table& table, Key key, const Cells& cells) {
  const Operation operation{.action = Action::insert, .table = &table, .key = key, .after = cells};
  if (!try_insert(operation, gaps_.has_history(table, key)))
    fail(ErrorCode::internal, "{} has a row {} already", table.name, key);
  // No operation of the model has vouched for this row.
  enforcer_.watch(operation, Enforcer::Origin::merged);
  reconciler_.admit(table, key, cells);
}

void Writer::keep(RowRef row) {
  const Table& table = tables_.get(row.table);
  const Cells cells = tables_.read(table, row.key).value().cells;
  const Operation operation{
      .action = Action::keep, .table = &table, .key = row.key, .before = cells, .after = cells};
  append_history(db_, operation, change_.number(), std::nullopt);
  record(operation, true);
}

void Writer::withdraw(RowRef row, Key change, std::uint64_t columns) {
  Projection projection(db_, tables_, enforcer_);
  const Table& table = tables_.get(row.table);
  const Operation operation{.action = Action::update,
                            .table = &table,
                            .key = row.key,
                            .before = projection.state(row).cells,
                            .after = projection.state_without(row, change, columns).cells,
                            .written = columns,
                            .withdraws = read_header(db_, change).id};
  append_history(db_, operation, change_.number(), std::nullopt);
  record(operation, true);
  reconciler_.revisit({table.name, row.key});
  // What it refers to now may be deleted, and comes back only when the statement is settled.
  db_.run_script("PRAGMA defer_foreign_keys = ON");
  if (RowState state = projection.state(row); state.deletions.empty() || is_present(db_, row))
    projection.show(row, std::move(state));
}

void Writer::credit(RowRef row, Key change, std::uint64_t columns) {
  const Table& table = tables_.get(row.table);
  const std::optional<StoredRow> stored = tables_.read(table, row.key);
  const Operation operation{.action = Action::credit,
                            .table = &table,
                            .key = row.key,
                            .before = stored.value().cells,
                            .after = stored.value().cells,
                            .written = columns,
                            .credits = read_header(db_, change).id};
  append_history(db_, operation, change_.number(), stored);
  record(operation, true);
  reconciler_.revisit({table.name, row.key});
}

void Writer::settle() {
  for (std::uint64_t before = operations_ - 1; before != operations_;) {
    reconciler_.settle();
    before = operations_;
    reconciler_.take_repairs().fill(*this);
  }
  gaps_.forget();
}

void Writer::forget() {
  enforcer_.forget();
  reconciler_.forget();
  gaps_.forget();
}

Writer::Savepoint::Savepoint(Writer& writer) : writer_(&writer), change_(writer.db_) {
  writer.change_.compact();
  change_ = writer.change_;
  writer.db_.run("SAVEPOINT work");
}

void Writer::Savepoint::release() {
  writer_->db_.run("RELEASE work");
  writer_ = nullptr;
}

Writer::Savepoint::~Savepoint() {
  if (writer_ == nullptr) return;
  writer_->change_ = std::move(change_);
  writer_->gaps_.forget();
  try {
    writer_->db_.run_script("ROLLBACK TO work; RELEASE work");
  } catch (...) {
    // Half a statement must never be committed, so the whole transaction goes.
    sqlite3_exec(writer_->db_.handle(), "ROLLBACK", nullptr, nullptr, nullptr);
  }
}

}  // namespace stepstore
