#pragma once

#include <vector>

#include "output/grid.hpp"

// Each picture is a table, so it fits the screen as a table does.
namespace stepstore::shell {

// The depth becomes branches in front of the next column.
std::vector<GridColumn> draw_tree(const std::vector<Column>& columns, const std::vector<Row>& rows);

// The columns up to `from` and `to`, and a bar for each period. Without a frame, the picture depends on the
// rows alone.
std::vector<GridColumn> draw_timeline(const std::vector<Column>& columns, const std::vector<Row>& stays,
                                      const TimelineFrame* frame, std::size_t screen_width);

}  // namespace stepstore::shell
