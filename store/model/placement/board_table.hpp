#pragma once

#include <memory>
#include <string_view>
#include <vector>

#include "store/base/monitor.hpp"
#include "store/db/database.hpp"
#include "store/model/placement/board.hpp"

// A virtual table whose rows are worked out from the stored boards. A statement that reads it works out each
// board that it needs once, and nothing outlasts the statement, so no row is ever stale.
namespace stepstore::placement {

// The rows that one board gives.
class BoardRows {
 public:
  virtual ~BoardRows() = default;
  [[nodiscard]] virtual Index size() const = 0;
  [[nodiscard]] virtual Cell cell(Index row, Index column) const = 0;
};

struct BoardTable {
  struct Column {
    std::string_view name;
    std::string_view type = "INTEGER";  // the table can be searched by each column of this type
    std::string_view refers_to = {};    // a table whose rows are on one board, to which a search then keeps
  };

  const char* name;
  std::vector<Column> columns;  // the first is the board
  std::string_view primary_key;
  std::unique_ptr<BoardRows> (*work_out)(Board&& board, Monitor& monitor);
};

// `table` and `monitor` must outlive `db`.
void define_board_table(Database& db, const BoardTable& table, Monitor& monitor);

}  // namespace stepstore::placement
