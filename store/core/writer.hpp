#pragma once

#include <string_view>
#include <vector>

#include "store/base/monitor.hpp"
#include "store/core/enforcer.hpp"
#include "store/core/reconciler.hpp"
#include "store/db/tables.hpp"
#include "store/journal/history_gaps.hpp"
#include "store/journal/pending_change.hpp"

// The one write path.
//
// A Writer changes a table and journals the operation. It tells the Enforcer, which checks the modules' rules
// when the statement ends, and the Reconciler, which derives what only concurrent changes can cause: disputed
// values, blocked deletes and mistaken identities. None of them names a module's table; module.hpp says what
// they read instead.
namespace stepstore {

struct Field {
  std::string_view column;
  Cell value;
};
using Fields = std::vector<Field>;

// Rows that are erased as one thing. The first names the group.
using Erasure = std::vector<RowRef>;

// The one way to change a model table. Each row written is journalled, and watched for the rules that it
// could break. To be used inside a transaction.
class Writer {
 public:
  Writer(Database& db, Monitor& monitor);

  Database& db() { return db_; }
  Monitor& monitor() { return monitor_; }
  Tables& tables() { return tables_; }
  Enforcer& enforcer() { return enforcer_; }
  Reconciler& reconciler() { return reconciler_; }
  PendingChange& change() { return change_; }

  // Columns that are left out are null. Returns the row's key: `key`, or the next free one if a thing that
  // has since been renamed holds it, even a deleted one. Finding out whether the thing exists already is the
  // caller's job.
  Key insert(std::string_view table, Key key, const Fields& fields);
  // Inserts the row unless one has `key`: for rows whose identity never changes. True if it did.
  bool ensure(std::string_view table, Key key, const Fields& fields);
  // False, and nothing is journalled, if the row has these values already. Where they are one side of a
  // conflict, to write them again chooses that side.
  bool update(std::string_view table, Key key, const Fields& fields);
  // Journals the values even if the row has them, which overrules any rival edit that has been merged.
  void overrule(std::string_view table, Key key, const Fields& fields);
  // Erases the rows with all that they own. Throws, saying what, if another row refers to any of them.
  void erase(const std::vector<Erasure>& things);
  void erase(RowRef row) { erase(std::vector<Erasure>{{row}}); }

  // For `undo` and `resolve`, which know what they need of other rows. The first erases a row that nothing
  // refers to, the second inserts one under a key that is free, and the third overrules a blocked delete.
  void erase_alone(RowRef row, Key group);
  void restore(const Table& table, Key key, const Cells& cells);
  void keep(RowRef row);
  // Makes what `change` wrote to these columns stop counting, so that its rivals, or the values before it,
  // show. Unlike an update, this overrules nobody else.
  void withdraw(RowRef row, Key change, std::uint64_t columns);
  // Says that the references just written to these columns mean what they meant to the author of `change`.
  void credit(RowRef row, Key change, std::uint64_t columns);

  // Ends a statement, but for the rules: derives what follows from it, and has the modules add what is
  // missing.
  void settle();
  // Ends a statement that has failed.
  void forget();

  // Undoes everything written in its scope unless it is released.
  class Savepoint {
   public:
    explicit Savepoint(Writer& writer);
    Savepoint(const Savepoint&) = delete;
    Savepoint& operator=(const Savepoint&) = delete;
    ~Savepoint();
    void release();
    // For when the transaction has ended, and the savepoint with it.
    void dismiss() { writer_ = nullptr; }

   private:
    Writer* writer_;
    PendingChange change_;
  };

 private:
  friend class UntouchedRows;
  bool try_insert(const Operation& operation, bool returns);
  bool write(std::string_view table, Key key, const Fields& fields, bool even_if_equal);
  void record(const Operation& operation, bool in_history);

  Database& db_;
  Monitor& monitor_;
  Tables tables_;
  Enforcer enforcer_;
  Reconciler reconciler_;
  PendingChange change_;
  HistoryGaps gaps_;
  std::uint64_t operations_ = 0;
};

}  // namespace stepstore
