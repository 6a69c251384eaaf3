#pragma once

#include <optional>
#include <vector>

#include "query/arguments/call.hpp"
#include "query/sql/answer.hpp"
#include "store/model/maintenance/deadlines.hpp"

namespace stepstore::assist {

// What `tree ... with` adds to each unit: its total by a meter, and its next deadline.
class UpkeepColumns {
 public:
  UpkeepColumns(Call& call, Millis instant);

  [[nodiscard]] bool is_wanted() const { return meter_ || wants_deadlines_; }
  void add_columns(std::vector<Column>& columns) const;
  // An empty slot has no unit.
  void add_cells(const Key* unit, Row& row);

 private:
  Row next_deadline(Key unit);
  void note_barring_status(Key unit);

  Call& call_;
  Database& db_;
  Millis instant_;
  Text meter_;
  bool wants_deadlines_;
  Deadlines deadlines_;
};

}  // namespace stepstore::assist
