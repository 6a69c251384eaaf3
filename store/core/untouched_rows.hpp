#pragma once

#include <cstddef>
#include <map>
#include <string>
#include <vector>

#include "store/core/writer.hpp"

namespace stepstore {

// The quick way to erase the rows of one change that nobody has touched since, which are nearly all those of
// an import. The result is that of Writer::erase_alone, in two statements for each row: such a row is still
// what its insert says, so it need not be read, and its history is known to be empty.
class UntouchedRows {
 public:
  UntouchedRows(Writer& writer, Key added_in) : writer_(writer), added_in_(added_in), gaps_(writer.db()) {}
  UntouchedRows(const UntouchedRows&) = delete;
  UntouchedRows& operator=(const UntouchedRows&) = delete;
  ~UntouchedRows() { check_foreign_keys_again(); }

  // False, and nothing is done, if the row is gone, has a history, or is referred to.
  bool erase(const Operation& insert, Key group);
  // Call this before any other write or reading of history, and at the end. During a run row_mention lags,
  // and in a long one SQLite's own check of foreign keys is off, since it only repeats that of `erase`.
  void end_run();

 private:
  void lengthen_run();
  void check_foreign_keys_again() noexcept;
  const std::string& delete_statement(const Table& table);
  void write_history(const Operation& insert, Key group);

  Writer& writer_;
  Key added_in_;
  HistoryGaps gaps_;  // blind to the history that this writes, which is of rows that are gone
  std::size_t run_ = 0;
  bool unchecked_ = false;
  std::map<const Table*, std::string> delete_statements_;
  std::vector<Key> mentioned_;
};

}  // namespace stepstore
