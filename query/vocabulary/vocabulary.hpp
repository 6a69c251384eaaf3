#pragma once

#include <deque>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "query/vocabulary/route.hpp"
#include "stepstore/stepstore.hpp"
#include "store/db/cell.hpp"

// Every kind, attribute, step and preposition of the language, each with its SQL and a line of help. The
// checker, the SQL generator, completion, help and the reference page all read this.
namespace stepstore {

class Assignments;
class Database;
class Writer;
struct Naming;

enum class Count : bool { one, many };  // many is shown as a list even when there is one

struct Attribute {
  std::string_view name;
  Type type = Type::text;
  // Of the row `$`, which is the thing's own or the one that `via` ends on. May use {start} and {end}, the
  // period asked about; {since} and {until}, the period in which days and use are counted; {argument};
  // and {distance}.
  std::string_view sql;
  std::string_view help;
  std::string_view unit = {};
  Route via = {};
  Count count = Count::one;
  bool ignores_case = false;
  // A text column of the kind's table that `update` may set, if that is all there is to it.
  std::string_view column = {};
  // For one that is written with an argument, as used(hours): selects the arguments that are known.
  std::string_view arguments = {};
  // If it has one of a fixed few values: those, in lower case.
  std::span<const std::string_view> choices = {};
  // A bracketed query of `key` and `value`, with a row for each thing that has a value. A condition on the
  // attribute then starts from there, and so from that query's index, rather than from all things.
  std::string_view holders = {};
  // For one that ignores case: selects the values that it has, where to ask every thing would be slow.
  std::string_view values = {};

  // The help, and the choices if there are any.
  [[nodiscard]] std::string meaning() const;
};

inline Attribute choice_attribute(std::string_view name, std::string_view sql, std::string_view help,
                                  std::span<const std::string_view> choices, Route via = {}) {
  return {.name = name,
          .sql = sql,
          .help = help,
          .via = std::move(via),
          .ignores_case = true,
          .choices = choices};
}

struct Step {
  std::string_view name;
  std::string_view target;  // a kind, or "entities of" and an entity
  Route route;
  Count count = Count::one;
  std::string_view help;
};

// How the things of a kind are found by a word that is no kind. `@` is a list of categories' keys.
struct Categories {
  std::string_view names;    // selects the names in use
  std::string_view in_use;   // selects a row if the category ?1 is in use
  std::string_view members;  // selects their keys as `key`, each once
  std::string_view test;     // whether `$.key` is a member
};

// Attributes that one store has declared, with the texts that they refer to.
struct Properties {
  std::vector<Attribute> attributes;
  std::deque<std::string> texts;

  std::string_view keep(std::string text) { return texts.emplace_back(std::move(text)); }
};

struct Kind {
  std::string_view name;
  std::string_view plural;
  std::string_view help;
  std::string_view table;       // with a column `key`; may be a view or a bracketed query
  std::string_view where = {};  // which of its rows `$` are things of this kind
  // If given, a thing exists only from `start` to `end`, as for a Hop.
  std::string_view start = {};
  std::string_view end = {};
  // If given, a thing is an event at this instant. A period selects the events in it, and an instant all
  // events up to then.
  std::string_view at = {};
  bool restates = false;  // it is another view of what other kinds hold, so `overview` leaves it out
  const Naming* naming = nullptr;
  bool shares_ids = false;                // an id alone names all things that have it
  std::string_view synonym = {};          // of the singular
  std::string_view label = "id";          // the attribute that stands for a thing
  std::vector<std::string_view> columns;  // when a question selects none
  std::vector<std::string_view> order;    // when it gives none
  std::vector<Attribute> attributes;
  std::vector<Step> steps;
  Categories categories = {};
  // Adds the store's own attributes of this kind. Called only for a word that the kind lacks, and to list
  // them.
  void (*properties)(Database&, const Kind&, Properties&) = nullptr;

  // `update` sets `settable`, beyond the attributes that have a column.
  std::vector<std::string_view> settable = {};
  void (*update)(Writer&, Key, const Assignments&) = nullptr;
  // `classify`, and the reverse. Both null if the kind has no categories.
  void (*classify)(Writer&, Key, std::string_view category) = nullptr;
  void (*unclassify)(Writer&, Key, std::string_view category) = nullptr;
  // The rows that `delete` takes, with all that they own. Null if things of this kind cannot be deleted.
  std::vector<RowRef> (*erasure)(Database&, const Kind&, Key) = nullptr;

  [[nodiscard]] const Attribute* attribute(std::string_view word) const;
  [[nodiscard]] const Step* step(std::string_view word) const;
  // Whether release 1 lacked it. Such a kind never hides a category or a name of the user's.
  [[nodiscard]] bool is_new() const;
  // All that `update` may set.
  [[nodiscard]] std::vector<std::string_view> settable_fields() const;
};

// The erasure of a thing that is its row.
std::vector<RowRef> own_row(Database& db, const Kind& kind, Key key);
// A text column of the same name, which `update` may set.
Attribute text_column(std::string_view sql, std::string_view help);

// "left word right", as "units in slots". The route leads from left to right and must be reversible.
struct Preposition {
  std::string_view left;
  std::string_view word;
  std::string_view right;
  Route route;
  std::string_view help;
};

struct Vocabulary {
  std::deque<Kind> kinds;
  std::vector<Preposition> prepositions;

  // Null if `word`, in lower case, is no such word.
  [[nodiscard]] const Kind* singular(std::string_view word) const;
  [[nodiscard]] const Kind* plural(std::string_view word) const;
  [[nodiscard]] const Preposition* preposition(const Kind& left, std::string_view word,
                                               const Kind& right) const;
  // For a module that adds to another's kind.
  Kind& kind(std::string_view name);
};

}  // namespace stepstore
