#pragma once

#include <cstdint>
#include <deque>
#include <optional>
#include <string>
#include <string_view>
#include <unordered_set>
#include <utility>
#include <vector>

#include "exchange/sheet/table.hpp"
#include "exchange/tables/import.hpp"

namespace stepstore::imports {

using RowNumber = std::uint64_t;

// The rows that the store has refused, in any attempt so far.
struct Refusals {
  sheet::Problems& problems;
  std::unordered_set<RowNumber> rows = {};
};

// One attempt to load a file. A refused row may have been written in part, and may have caused other things
// to be made, so an attempt that refuses any is never kept: `skip errors` undoes it and starts another
// without them.
class Load {
 public:
  Load(Writer& target, sheet::Table& source, Refusals& refusals, const Options& chosen)
      : writer(target), db(target.db()), table(source), options(chosen), refusals_(refusals) {}

  Writer& writer;
  Database& db;
  sheet::Table& table;
  const Options& options;
  // For the hint, if rows are bad and if stays overlap: the option that would load them all.
  std::string advice;
  std::string overlap_advice;

  // Moves the table to its next row that has not been refused.
  bool next_row();
  // Null for an empty cell.
  [[nodiscard]] Text text(std::size_t field) const;

  // `field` is the one at fault, if any one is.
  void refuse(RowNumber row, std::optional<std::size_t> field, std::string_view cause);
  // Runs `work`. If that throws an error that a row can cause, refuses the row and returns false.
  template <typename Work>
  bool for_row(RowNumber row, std::optional<std::size_t> field, Work work) {
    try {
      work();
      return true;
    } catch (const Error& error) {
      refuse(row, field, cause_of(error));
      return false;
    }
  }
  // The reason and hint on one line. Throws the error again if no row can have caused it.
  static std::string cause_of(const Error& error);

  // Says which row is to blame if the rules object to the stored row `key`.
  void wrote(RowNumber row, Key key) { written_.emplace_back(key, row); }
  // Refuses one row of each breach.
  void refuse_breaches(const Breaches& breaches);

  // The thing that takes the properties of a row.
  struct Description {
    RowNumber row;
    Key thing;
    bool is_new;
  };
  using Descriptions = std::deque<Description>;
  void keep_descriptions() { keeps_descriptions_ = true; }
  void describes(RowNumber row, Key thing, bool is_new) {
    if (keeps_descriptions_) descriptions_.push_back({row, thing, is_new});
  }
  Descriptions take_descriptions() { return std::move(descriptions_); }

  // For the summary: "added", "unit". Both are literals.
  void count(std::string_view verb, std::string_view noun);
  // For what may hold of many rows. The first `text` on each topic is told, with the number of others.
  void remark(std::string_view topic, std::string_view text);
  // Call it for each item of a long task.
  void advance(std::string_view task, std::size_t done, std::size_t total);

  // "3 rows; added 1 part, 2 units, 3 installations"
  [[nodiscard]] std::string summary() const;
  [[nodiscard]] std::vector<std::string> remarks() const;

 private:
  struct Count {
    std::string_view verb;
    std::string_view noun;
    std::size_t number = 0;
  };
  struct Remark {
    std::string_view topic;
    std::string text;
    std::size_t others = 0;
  };

  Refusals& refusals_;
  std::size_t rows_read_ = 0;
  std::vector<std::pair<Key, RowNumber>> written_;
  bool keeps_descriptions_ = false;
  Descriptions descriptions_;
  std::vector<Count> counts_;
  std::vector<Remark> remarks_;
};

}  // namespace stepstore::imports
