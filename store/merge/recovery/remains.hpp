#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "store/base/monitor.hpp"
#include "store/journal/journal.hpp"
#include "store/merge/recovery/pages.hpp"

// What is left of a store in a damaged file.
//
// Each page is given to the table whose tree leads to it. One that no tree leads to any more is known by the
// shape of its rows. Only the journal's headers are kept in memory; all else is read again when it is wanted.
namespace stepstore::recovery {

// Where a record is.
struct Place {
  PageNumber page = 0;
  std::size_t record = 0;
};
using Frames = std::map<std::int64_t, Place>;  // by position

// All that names one number of a change. Any of it may be missing or wrong.
struct ChangeRemains {
  std::optional<ChangeNote> note;
  std::vector<std::string> ids;  // by its row, and by the index of ids
  std::set<Key> parents;
  std::int64_t lane = 0;
  std::int64_t depth = 0;
  std::string reach;
  Frames blocks;
  int witnesses = 0;  // how many records name it
};

class Remains {
 public:
  // `tables` are those of a sound store. Throws if the file never was a store.
  Remains(const std::string& path, Tables& tables, Monitor& monitor);

  [[nodiscard]] const std::map<Key, ChangeRemains>& changes() const { return changes_; }
  // Empty unless all of them could be read.
  [[nodiscard]] const std::set<Key>& heads() const { return heads_; }
  // Whether the tree of the table `change` could be read to its end.
  [[nodiscard]] bool has_every_header() const { return is_whole("change"); }

  // The blocks of a kept file.
  [[nodiscard]] Frames file(const std::string& sha256) const;
  std::string frame(Place place);

  // What the tables and the rows' histories show of the work of these changes. `before` is not filled in.
  std::map<Key, std::vector<Operation>> traces_of(const std::set<Key>& changes);

 private:
  [[nodiscard]] bool is_whole(const std::string& table) const;
  std::map<std::string, PageNumber> find_roots();
  void claim_tree(PageNumber root, const std::string& table);
  std::string_view table_by_shape(const Page& page);
  void each_record(std::string_view task, const std::function<bool(std::string_view)>& wants,
                   const std::function<void(std::string_view, Record&, Place)>& visit);
  void note_journal_record(std::string_view table, const Record& record, Place place);
  void note_header(const Record& record);

  PageFile file_;
  Tables& tables_;
  Monitor& monitor_;
  std::map<std::string, bool, std::less<>> trees_;       // whether each is whole
  std::vector<std::optional<std::string_view>> owners_;  // by page
  std::map<Key, ChangeRemains> changes_;
  std::set<Key> heads_;
  std::map<std::string, Frames> files_;
  PageNumber cached_number_ = 0;
  Page cached_;
};

}  // namespace stepstore::recovery
