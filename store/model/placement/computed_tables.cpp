#include "store/model/placement/computed_tables.hpp"

#include <array>

#include "store/model/placement/board_table.hpp"
#include "store/model/placement/layout.hpp"
#include "store/model/placement/tables.hpp"
#include "store/model/placement/violation.hpp"

namespace stepstore::placement {
namespace {

struct ComputedRow {
  const Board* board;
  const Violation* violation;
  Index position;
};

template <auto kThings, auto kWhich>
Cell key_cell(const ComputedRow& row) {
  const std::optional<Index> index = row.violation->*kWhich;
  return index ? Cell((row.board->*kThings)[*index].key) : Cell();
}

template <auto kWhich>
Cell component_cell(const ComputedRow& row) {
  const std::optional<Item> item = row.violation->*kWhich;
  const std::optional<Index> index = item ? component_of(*row.board, *item) : std::nullopt;
  return index ? Cell(row.board->components[*index].key) : Cell();
}

template <auto kWhich>
Cell feature_cell(const ComputedRow& row) {
  const std::optional<Item> item = row.violation->*kWhich;
  return item && item->kind == Item::Kind::feature ? Cell(row.board->features[item->index].key) : Cell();
}

Cell obstacle_cell(const ComputedRow& row) {
  for (const std::optional<Item>& item : {row.violation->other, row.violation->subject}) {
    if (item && item->kind == Item::Kind::obstacle) return row.board->obstacles[item->index].key;
  }
  return {};
}

Cell message_cell(const ComputedRow& row) {
  const std::string message = describe(*row.board, *row.violation);
  return row.board->unique_name.empty() ? message : message + ", on board " + row.board->unique_name;
}

Cell reason_cell(const ComputedRow& row) {
  return row.violation->waiver ? Cell(row.board->waivers[*row.violation->waiver].reason) : Cell();
}

struct ViolationColumn {
  BoardTable::Column column;
  Cell (*value)(const ComputedRow&);
};

constexpr std::array<ViolationColumn, 18> kViolationColumns{{
    {{"board"}, [](const ComputedRow& row) { return Cell(row.board->key); }},
    {{"key"}, [](const ComputedRow& row) { return Cell(key_of(*row.board, *row.violation)); }},
    {{.name = "component", .refers_to = kComponents}, component_cell<&Violation::subject>},
    {{.name = "other", .refers_to = kComponents}, component_cell<&Violation::other>},
    {{.name = "area", .refers_to = kAspects}, key_cell<&Board::areas, &Violation::area>},
    {{"restriction"}, key_cell<&Board::restrictions, &Violation::restriction>},
    {{.name = "requirement", .refers_to = kRequirements},
     key_cell<&Board::requirements, &Violation::requirement>},
    {{.name = "placement_group", .refers_to = kGroups}, key_cell<&Board::groups, &Violation::group>},
    {{.name = "feature", .refers_to = kAspects}, feature_cell<&Violation::subject>},
    {{.name = "other_feature", .refers_to = kAspects}, feature_cell<&Violation::other>},
    {{"position"}, [](const ComputedRow& row) { return Cell(row.position); }},
    {{"rule", "TEXT"}, [](const ComputedRow& row) { return Cell(word_for(row.violation->rule)); }},
    {{"status", "TEXT"}, [](const ComputedRow& row) { return Cell(word_for(row.violation->status)); }},
    {{"measured", "REAL"}, [](const ComputedRow& row) { return Cell(row.violation->measured); }},
    {{"allowed", "REAL"}, [](const ComputedRow& row) { return Cell(row.violation->allowed); }},
    {{"message", "TEXT"}, message_cell},
    {{"reason", "TEXT"}, reason_cell},
    {{.name = "obstacle", .refers_to = kObstacles}, obstacle_cell},
}};

class ViolationRows final : public BoardRows {
 public:
  ViolationRows(Board board, Monitor& monitor)
      : board_(std::move(board)), violations_(evaluate(board_, monitor)) {}

  [[nodiscard]] Index size() const override { return violations_.size(); }
  [[nodiscard]] Cell cell(Index row, Index column) const override {
    return kViolationColumns.at(column).value({&board_, &violations_[row], row});
  }

 private:
  Board board_;
  std::vector<Violation> violations_;
};

class ContainmentRows final : public BoardRows {
 public:
  ContainmentRows(const Board& board, Monitor& monitor) {
    const Layout layout(board);
    std::vector<Box> boxes(board.areas.size());
    for (Index area = 0; area < boxes.size(); ++area) {
      if (const Region* region = layout.area_region(area)) boxes[area] = region->box();
      if (board.areas[area].is_whole_side) boxes[area] = kEverywhere;
    }
    const BoxIndex index(boxes);
    for (Index i = 0; i < board.components.size(); ++i) {
      if (i % 1024 == 1023) monitor.progress("checking placement", i, board.components.size());
      const Item component{Item::Kind::component, i};
      if (!layout.is_placed(component)) continue;
      const Region* region = layout.region(component);
      for (const Index area : index.meeting(region != nullptr ? region->box() : kEverywhere)) {
        if (layout.lies_wholly_within(component, {area}).certain())
          rows_.push_back({board.key, board.components[i].key, board.areas[area].key});
      }
    }
  }

  [[nodiscard]] Index size() const override { return rows_.size(); }
  [[nodiscard]] Cell cell(Index row, Index column) const override { return rows_[row].at(column); }

 private:
  std::vector<std::array<Key, 3>> rows_;
};

template <typename Rows>
std::unique_ptr<BoardRows> work_out(Board&& board, Monitor& monitor) {
  return std::make_unique<Rows>(std::move(board), monitor);
}

BoardTable violation_table() {
  BoardTable table{"violation", {}, "key", work_out<ViolationRows>};
  for (const ViolationColumn& column : kViolationColumns) table.columns.push_back(column.column);
  return table;
}

}  // namespace

void define_computed_tables(Database& db, Monitor& monitor) {
  static const BoardTable violations = violation_table();
  static const BoardTable containments{
      "component_within",
      {{"board"}, {.name = "component", .refers_to = kComponents}, {.name = "area", .refers_to = kAspects}},
      "component, area",
      work_out<ContainmentRows>};
  define_board_table(db, violations, monitor);
  define_board_table(db, containments, monitor);
}

}  // namespace stepstore::placement
