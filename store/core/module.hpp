#pragma once

#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "store/base/finding.hpp"
#include "store/base/monitor.hpp"
#include "store/core/names.hpp"
#include "store/core/rule.hpp"
#include "store/db/tables.hpp"
#include "store/journal/operation.hpp"

// What a module declares. The writer, the rules, merge, undo, the audit trail and `check` work on rows of any
// table. What they cannot learn from schema.sql they read here, and so they name no module's tables.
namespace stepstore {

class Writer;

// A row in the user's words. Each <form> of `phrase` takes one of `values`, and a <period> two, which
// therefore comes last. The forms are word, name, number, instant and period, the noun of any Naming, and
// every module's Wordings.
struct Description {
  std::string_view phrase;
  std::string_view values;          // SQL on the row, which is called `t`
  std::string_view where = "true";  // likewise
};

// A <form> for descriptions: how to call the row with this key.
struct Wording {
  std::string_view form;
  std::string (*words)(Database&, Key);
};

// Which writes to a table may change what something is called, and so the message of a conflict.
enum class Renames { by_new_id, by_any_update, by_any_write };

// What statements call a column, where that is not its name.
struct ColumnAlias {
  std::string_view column;
  std::string_view field;
  bool boolean = false;
};

// How the key of a row was made, for `split`, which gives a row another owner and must then make its key
// anew. `sql` selects the arguments of make_key for the row ?1. A result that does not give that key is
// passed over.
struct KeyRecipe {
  std::string_view sql;
  int shared_bits = 0;  // with the second argument, as for make_key_near
};

struct ModuleTable {
  std::string_view name;
  // The first whose `where` holds describes a row.
  std::vector<Description> descriptions;
  std::vector<ColumnAlias> aliases = {};
  Renames renames = Renames::by_new_id;
  // Nobody adds such a row on purpose: it comes with the first thing that needs it and serves all later ones,
  // as a category does. It is never a side of a conflict.
  bool shared = false;
  // A column with the SHA-256 of a kept file, which travels with the change that adds the row.
  std::string_view kept_file = {};
  // A column in which copies that add the same row may differ without a conflict. If it identifies the row,
  // they may differ only in case.
  std::string_view mere_spelling = {};
  // The columns that say which thing a row is: those that its key is made from, and an update can correct.
  // Any that the table lacks are ignored. See origins.hpp.
  std::vector<std::string_view> identity = {"id"};
  // If given, those columns rather help to identify the row of this table that has the same key, as a unit's
  // part does.
  std::string_view qualifies = {};
  // Needed where code finds a row by making its key, or where copies must agree on the key of a piece.
  std::vector<KeyRecipe> key_recipes = {};
  // A column that says which subtype a row is, and so which of its other columns mean anything.
  std::string_view subtype = {};
  // A row means nothing once the last row that refers to it has gone.
  bool needs_pieces = false;
  // Selects the rows that lack another which they cannot do without. Only damage leaves any, and `recover`
  // drops them.
  std::string_view incomplete = {};
};

// Selects rows of `table` that tell of the thing ?1 without being pieces of it, for its audit trail.
struct Related {
  std::string_view table;
  std::string_view sql;
  bool with_pieces = false;  // and with whatever refers to those
};

// A row that belongs to another although deleting that one does not cascade to it.
struct Belonging {
  std::string_view piece;
  std::string_view whole;
  std::string_view whole_of;   // selects the whole of the piece ?1
  std::string_view pieces_of;  // and the reverse
};

// Rows that a breach of `rule` depends on without their being parties to it. `sql` selects rows of `table`,
// given the key of a party. With `owner` they are rather the owners: the grounds are then all rows that refer
// to one in that column, or did until they were deleted.
struct Dependence {
  std::string_view rule;
  std::string_view party;
  std::string_view table;
  std::string_view sql;
  std::string_view column;
  std::string_view owner;
};

// A module's operations add some rows because others are there, as a unit gets the slots of its part. Merge,
// undo, resolve and split change rows without those operations, so they tell a Repair, which adds what is
// missing.
class Repair {
 public:
  virtual ~Repair() = default;
  // The row may have come, changed or gone. `cells` are the last that it had.
  virtual void touched(const Table& table, Key key, const Cells& cells) = 0;
  // Does the same on every copy that has the same rows, and nothing where nothing is missing.
  virtual void fill(Writer& writer) const = 0;
};

// Selects one message for each fault in what a module derives.
struct SqlCheck {
  std::string_view rule;
  std::string_view sql;
};

using StoreCheck = void (*)(Database&, Monitor&, Findings&);

struct Module {
  std::vector<ModuleTable> tables;
  std::vector<const Naming*> namings = {};
  std::vector<Wording> wordings = {};
  std::vector<Belonging> belongings = {};
  std::vector<Checker> checkers = {};
  std::vector<Dependence> dependences = {};
  std::unique_ptr<Repair> (*make_repair)() = nullptr;
  std::vector<DerivedIndex> derived_indexes = {};
  // Defines its SQL functions and virtual tables. The monitor outlives the database.
  void (*define_sql)(Database&, Monitor&) = nullptr;
  // For `check`, beyond the checkers.
  std::vector<SqlCheck> sql_checks = {};
  std::vector<StoreCheck> checks = {};
  std::vector<Related> related = {};
  // For `recover`: adds the lost inserts of a change that follow for certain from those that are left of it.
  void (*add_implied_inserts)(Writer&, std::vector<Operation>&) = nullptr;
};

// All the modules of a store, taken together. Each list is in the order of the modules.
class Model {
 public:
  explicit Model(std::vector<Module> modules);

  // Makes this the model of `db`, which it must outlive, and defines the modules' SQL there.
  void attach(Database& db, Monitor& monitor) const;

  [[nodiscard]] const std::vector<Module>& modules() const { return modules_; }
  [[nodiscard]] const std::vector<ModuleTable>& tables() const { return tables_; }
  // Throws unless a module declares it.
  [[nodiscard]] const ModuleTable& table(std::string_view name) const;
  [[nodiscard]] const std::vector<Checker>& checkers() const { return checkers_; }
  [[nodiscard]] const std::vector<Belonging>& belongings() const { return belongings_; }
  [[nodiscard]] const std::vector<Dependence>& dependences() const { return dependences_; }

 private:
  std::vector<Module> modules_;
  std::vector<ModuleTable> tables_;  // by name
  std::vector<Checker> checkers_;
  std::vector<Belonging> belongings_;
  std::vector<Dependence> dependences_;
};

// The Repairs of all modules, as one.
class Repairs final : public Repair {
 public:
  explicit Repairs(const Model& model);

  void touched(const Table& table, Key key, const Cells& cells) override;
  void fill(Writer& writer) const override;

 private:
  std::vector<std::unique_ptr<Repair>> repairs_;
};

}  // namespace stepstore
