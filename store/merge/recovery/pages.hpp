#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "store/base/files.hpp"
#include "store/db/cell.hpp"

// The pages of an SQLite file (https://www.sqlite.org/fileformat2.html), read without SQLite, which refuses a
// file that has been cut off, and stops at the first bad page of a table. Nothing in the file is trusted:
// what makes no sense is left out.
namespace stepstore::recovery {

using PageNumber = std::uint32_t;  // from 1

// A row of a table, or an entry of an index, which has no rowid.
struct Record {
  std::optional<Key> rowid;
  Cells cells;
};

// A page of a b-tree.
struct Page {
  std::vector<PageNumber> children;
  std::vector<Record> records;
  bool whole = false;  // nothing was left out
};

class PageFile {
 public:
  explicit PageFile(const std::string& path);

  [[nodiscard]] PageNumber count() const { return count_; }
  // From the header: 0 where that is gone.
  [[nodiscard]] std::uint32_t application_id() const;
  [[nodiscard]] std::uint32_t user_version() const;

  enum class Reading { children, records };
  // A page that something points to is taken for the leaf of a table, if its first byte names no kind.
  Page read(PageNumber number, Reading reading, bool is_pointed_to);
  // They hold stale records.
  std::vector<PageNumber> free_pages();

 private:
  std::string bytes_of(PageNumber number);
  double share_of_tree_pages(std::size_t page_size);
  std::optional<Record> read_record(std::string_view cell, bool in_table);

  InputFile file_;
  std::string header_;
  std::size_t page_size_;
  PageNumber count_ = 0;
};

}  // namespace stepstore::recovery
