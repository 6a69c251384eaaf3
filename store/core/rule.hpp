#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "store/db/database.hpp"

namespace stepstore {

// Rows that together break a rule. The same rows must give the same breach in every copy of a store.
struct Breach {
  std::string_view rule;
  Key subject = 0;  // checking this subject again finds the breach again
  std::string message;
  std::vector<RowRef> parties;
  std::vector<Key> changes = {};  // its sides, if they are not the changes that last wrote the parties
};
using Breaches = std::vector<Breach>;

// A write to a row of `table` makes the key in `column` a subject to check.
struct Watch {
  std::string_view table;
  std::string_view column;
  // If given, the subjects are instead the rows of this query, with that key as ?1.
  std::string_view subjects = {};
  // The operation that inserts such a row has made sure of the rule, so only a merge need check it.
  bool safe_when_added = false;
  // If given, selects a row when the written row ?1 fits between its neighbours in time. A subject that kept
  // the rule then keeps it still, so a single write need not read the subject's whole history.
  std::string_view fits = {};
};

// One or more rules that are checked together, over all of history.
struct Checker {
  std::string_view name;  // stored with conflicts
  std::vector<Watch> watches;
  // Subjects come sorted, and may be keys of rows that are gone or of another kind.
  void (*check)(Database& db, std::span<const Key> subjects, Breaches& found);
  // A breach can be mended through another subject than its own, as a cycle can.
  bool spans_subjects = false;
};

// Adapts a check of one subject to `Checker::check`.
template <void (*check_one)(Database&, Key, Breaches&)>
void each_subject(Database& db, std::span<const Key> subjects, Breaches& found) {
  for (const Key subject : subjects) check_one(db, subject, found);
}

}  // namespace stepstore
