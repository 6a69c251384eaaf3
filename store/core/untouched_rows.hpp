#pragma once

#include <cstddef>
#include <map>
#include <string>
#include <unordered_set>

#include "store/core/writer.hpp"

namespace stepstore {

// The quick way to erase the rows of one change that nobody has touched since, which are nearly all those of
// an import. The result is that of Writer::erase_alone, in two statements for each row: such a row is still
// what its insert says, so it need not be read, and its history is known to be empty.
class UntouchedRows {
 public:
  UntouchedRows(Writer& writer, Key added_in) : writer_(writer), added_in_(added_in) {}
  UntouchedRows(const UntouchedRows&) = delete;
  UntouchedRows& operator=(const UntouchedRows&) = delete;
  ~UntouchedRows() { end_run(); }

  // False, and nothing is done, if the row is gone, has a history, or is referred to.
  bool erase(const Operation& insert, Key group);
  // In a long run of such rows SQLite's own check of foreign keys is off, since it only repeats that of
  // `erase`. Call this before any other write.
  void end_run() noexcept;

 private:
  void lengthen_run();
  const std::string& delete_statement(const Table& table);
  void write_history(const Operation& insert, Key group);

  Writer& writer_;
  Key added_in_;
  std::size_t run_ = 0;
  bool unchecked_ = false;
  std::map<const Table*, std::string> delete_statements_;
  std::unordered_set<Key> mentioned_;
};

}  // namespace stepstore
