#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "exchange/sheet/layout.hpp"
#include "store/db/database.hpp"

namespace stepstore::imports {

// What a column holds, whichever field an import has for that. A `tag` is a serial that occurs once, as in a
// register. A `site` is a place that is large enough to have a `place` in it.
enum class Role {
  start,
  end,
  zone,
  latitude,
  longitude,
  altitude,
  serial,
  tag,
  part,
  slot,
  depth,
  host,
  site,
  place,
  parent,
  id,
  reason,
  task,
  status,
  meter,
  value
};

// Gives each column of a sample at most one role, by the words of its header, by its cells, and by whether
// the store has units of those names. The sample must outlive it.
class ColumnGuess {
 public:
  using Index = std::optional<std::size_t>;

  ColumnGuess(const sheet::MissingColumns::Sample& sample, Database& db);

  // The free column whose header suits the role best, among those whose cells fit it.
  [[nodiscard]] Index by_header(Role role) const;
  // For a field that must have a column, on weaker grounds.
  [[nodiscard]] Index by_cells(Role role) const;
  // "Camera ID" for "Camera model".
  [[nodiscard]] Index id_beside(std::size_t column) const;
  void take(std::size_t column) { columns_[column].is_free = false; }

  [[nodiscard]] bool holds_times_of_day(std::size_t column) const;
  // Whether a free column has a few words that repeat, as one of slots would.
  [[nodiscard]] bool has_free_labels() const;
  // The free columns of numbers that run one way, among the rows that have the same cell in `unit`.
  [[nodiscard]] std::vector<std::size_t> free_meters(Index unit) const;

 private:
  struct Column {
    std::string words;  // of the header, each between spaces
    bool is_free = false;
    bool names_units = false;  // that the store has
    std::size_t filled = 0;
    std::size_t dates = 0;
    std::size_t times = 0;
    std::size_t numbers = 0;
    std::size_t distinct = 0;
  };

  template <typename Test>
  [[nodiscard]] Index first(Test test) const;
  [[nodiscard]] bool fits(const Column& column, Role role) const;
  [[nodiscard]] Index best_header(Role role, bool admits_asides) const;
  [[nodiscard]] bool runs_one_way(std::size_t column, Index unit) const;

  const std::vector<sheet::Row>& rows_;
  std::vector<Column> columns_;
};

}  // namespace stepstore::imports
