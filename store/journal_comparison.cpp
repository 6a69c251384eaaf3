// Every operation in the journal has one counterpart in the store: its event in row_history, or, for a row
// that was only ever inserted, the row itself. So the two sides are compared without a lookup for each row: a
// hash of each operation is added to a sum, a hash of each counterpart is subtracted, and nothing may remain.
// There is a sum for each of many buckets of rows, so that a second reading need only look closely at a few.
#include <fmt/format.h>

#include <algorithm>
#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "store/base/digest.hpp"
#include "store/base/fail.hpp"
#include "store/base/text.hpp"
#include "store/core/blocked_deletes.hpp"
#include "store/core/describe.hpp"
#include "store/core/row_state.hpp"
#include "store/core/things.hpp"
#include "store/damage.hpp"
#include "store/db/wire.hpp"
#include "store/journal/journal.hpp"
#include "store/journal/kept_files.hpp"
#include "store/journal/text.hpp"

namespace stepstore {
namespace {

constexpr std::size_t kBuckets = std::size_t{1} << 16;
constexpr std::size_t kMaxRowsReported = 100;
constexpr std::uint64_t kRowsBetweenReports = 10'000;

enum class Source { journal, store };
using EventVisitor = std::function<void(Source, RowRef, const Event&)>;

std::size_t bucket_of(RowRef row) { return static_cast<std::size_t>(row.key) % kBuckets; }

// Nulls are left out, since a later format may have added columns.
std::uint64_t hash_of(Source source, RowRef row, const Event& event) {
  std::string bytes(row.table);
  for (const Key number : {row.key, event.change, static_cast<Key>(event.action), event.erased_with,
                           event.withdraws, event.credits})
    put_fixed(bytes, number);
  if (names_columns(event.action)) put_varint(bytes, event.written);
  for (std::size_t column = 0; column < event.cells.size(); ++column) {
    const Cell& cell = event.cells[column];
    if (cell.is_null()) continue;
    put_varint(bytes, column);
    put_cell(bytes, cell == Cell(0.0) ? Cell(0.0) : cell);  // a table does not keep the sign of a zero
  }
  return source == Source::journal ? siphash(bytes) : 0 - siphash(bytes);
}

class JournalComparison {
 public:
  JournalComparison(Database& db, Monitor& monitor, Findings& findings)
      : db_(db),
        monitor_(monitor),
        findings_(findings),
        tables_(db),
        lineage_(db),
        unsealed_(db.integer("SELECT number FROM change WHERE id IS NULL").value_or(0)) {}

  void run() {
    std::vector<std::uint64_t> sums(kBuckets);
    const EventVisitor add = [&](Source source, RowRef row, const Event& event) {
      sums[bucket_of(row)] += hash_of(source, row, event);
    };
    if (!read_journal(add)) return;
    read_store(add);
    check_kept_files();
    std::set<std::size_t> uneven;
    for (std::size_t bucket = 0; bucket < kBuckets && uneven.size() < kMaxRowsReported; ++bucket) {
      if (sums[bucket] != 0) uneven.insert(bucket);
    }
    first_reading_ = false;
    if (!uneven.empty()) report_rows_in(uneven);
  }

 private:
  void advance() {
    if (++done_ % kRowsBetweenReports == 0) monitor_.progress("comparing with the journal", done_, 0);
  }

  void report(std::string_view rule, std::string message) {
    if (++reported_ <= kMaxRowsReported) findings_.push_back({std::string(rule), std::move(message)});
  }

  // False if it is damaged itself, and so no measure for the rest.
  bool read_journal(const EventVisitor& visit) {
    bool sound = true;
    for (Rows changes = db_.query("SELECT number FROM change WHERE id IS NOT NULL"); changes.next();) {
      const Key change = changes.integer(0);
      const bool counts = !is_superseded(db_, change);
      const bool intact = is_intact(db_, change, [&](std::string_view block) {
        if (counts)
          decode_block(block, tables_, [&](const Operation& operation) { see(operation, change, visit); });
      });
      if (!intact) report("journal", describe_change(db_, change) + " does not match its id");
      if (intact && first_reading_ && !is_placed_rightly(db_, change))
        report("derived", "the depth or the ancestry of " + describe_change(db_, change) + " is wrong");
      sound = sound && intact;
      advance();
    }
    return sound;
  }

  void see(const Operation& operation, Key change, const EventVisitor& visit) {
    advance();
    const auto number = [&](const std::string& id) {
      return id.empty() ? 0 : find_change(db_, id).value_or(0);
    };
    visit(Source::journal, {operation.table->name, operation.key},
          {change, 0, operation.action, operation.written, operation.after, operation.erased_with,
           number(operation.withdraws), number(operation.credits)});
    if (const std::string* digest = kept_file_of(db_, operation)) kept_files_.insert(*digest);
    if (first_reading_) check_mentions(*operation.table, operation.key, operation.before, change);
  }

  void check_mentions(const Table& table, Key key, const Cells& cells, Key change) {
    if (cells.empty()) return;
    for (const Target& target : table.targets(key, cells)) {
      if (!db_.exists("SELECT 1 FROM row_mention WHERE row_key = ?1 AND change = ?2",
                      {target.row.key, change}))
        report("derived",
               fmt::format("the audit trail of row {} of {} is wrong", target.row.key, target.row.table));
    }
  }

  void read_store(const EventVisitor& visit) {
    for (const std::string& name : Tables::names()) {
      read_rows_without_history(tables_.get(name), visit);
      read_histories(tables_.get(name), visit);
    }
  }

  void read_rows_without_history(const Table& table, const EventVisitor& visit) {
    std::string columns = "key, added_in";
    for (const TableColumn& column : table.columns) columns += ", " + quote(column.name);
    Event insert{.cells = Cells(table.columns.size())};
    Rows rows = db_.query(fmt::format(R"(SELECT {} FROM {} AS t WHERE added_in IS NOT ?2 AND NOT EXISTS
                                           (SELECT 1 FROM row_history WHERE table_name = ?1 AND row_key = t.key))",
                                      columns, quote(table.name)),
                          {table.name, unsealed_});
    while (rows.next()) {
      advance();
      insert.change = rows.integer(1);
      for (int i = 2; Cell & cell : insert.cells) cell = rows.cell(i++);
      visit(Source::store, {table.name, rows.integer(0)}, insert);
    }
  }

  void read_histories(const Table& table, const EventVisitor& visit) {
    for (Rows keys =
             db_.query("SELECT DISTINCT row_key FROM row_history WHERE table_name = ?1", {table.name});
         keys.next();) {
      advance();
      const RowRef row{table.name, keys.integer(0)};
      const History history = read_history(db_, lineage_, row);
      for (const Event& event : history) {
        if (event.change != unsealed_) visit(Source::store, row, event);
      }
      if (first_reading_) check_against_history(table, row, history);
    }
  }

  void check_against_history(const Table& table, RowRef row, const History& history) {
    const auto is_malformed = [&](const Event& event) {
      return event.action != Action::erase && event.cells.size() != table.columns.size();
    };
    // The sums will tell.
    if (std::ranges::any_of(history, is_malformed)) return;
    for (const Event& event : history) check_mentions(table, row.key, event.cells, event.change);
    const RowState state = state_of(table, history, lineage_);
    const std::optional<StoredRow> stored = tables_.read(table, row.key);
    const bool belongs = state.deletions.empty() || is_delete_blocked(db_, row);
    const bool right = !stored || (stored->added_in == state.added_in &&
                                   (stored->cells == state.cells ||
                                    stored->cells == state_of(table, history, lineage_, Grain::row).cells));
    if (belongs != stored.has_value() || !right) report_row(row, belongs ? state.cells : Cells());
  }

  void check_kept_files() {
    for (const std::string& digest : kept_files_) {
      if (!is_kept_whole(db_, digest, monitor_))
        report("journal", fmt::format("the kept file with the SHA-256 {} is damaged", digest));
    }
  }

  void report_rows_in(const std::set<std::size_t>& buckets) {
    struct Account {
      std::uint64_t sum = 0;
      Cells journalled;
    };
    std::map<RowRef, Account> accounts;
    const EventVisitor add = [&](Source source, RowRef row, const Event& event) {
      if (!buckets.contains(bucket_of(row))) return;
      Account& account = accounts[row];
      account.sum += hash_of(source, row, event);
      if (source == Source::journal) account.journalled = event.cells;
    };
    read_journal(add);
    read_store(add);
    for (const auto& [row, account] : accounts) {
      if (account.sum != 0) report_row(row, account.journalled);
    }
  }

  // `journalled` is empty if the journal has no such row.
  void report_row(RowRef row, const Cells& journalled) {
    if (!reported_rows_.insert(row).second || reported_ > kMaxRowsReported) return;
    const Table& table = tables_.get(row.table);
    const std::optional<StoredRow> stored = tables_.read(table, row.key);
    std::vector<std::string> faults;
    for (std::size_t i = 0; stored && i < journalled.size(); ++i) {
      if (stored->cells[i] == journalled[i]) continue;
      faults.push_back(fmt::format("its {} is {}, but the journal has {}", table.columns[i].name,
                                   cell_text(stored->cells[i]), cell_text(journalled[i])));
    }
    if (stored.has_value() == journalled.empty())
      faults.emplace_back(stored ? "no change added it" : "it is missing");
    if (faults.empty()) faults.emplace_back("its history is wrong");
    report("journal",
           fmt::format("{} is not what the journal says: {}", describe_row(db_, row), join(faults, "; ")));
  }

  Database& db_;
  Monitor& monitor_;
  Findings& findings_;
  Tables tables_;
  Lineage lineage_;
  Key unsealed_;  // the change of an open group, whose operations are not in the journal yet
  bool first_reading_ = true;
  std::set<std::string> kept_files_;
  std::set<RowRef> reported_rows_;
  std::size_t reported_ = 0;
  std::uint64_t done_ = 0;
};

}  // namespace

void compare_with_journal(Database& db, Monitor& monitor, Findings& findings) {
  JournalComparison(db, monitor, findings).run();
}

}  // namespace stepstore
