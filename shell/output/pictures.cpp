#include "output/pictures.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "stepstore/display.hpp"
#include "stepstore/time_axis.hpp"

namespace stepstore::shell {
namespace {

constexpr std::size_t kUsualBarCells = 40;
constexpr std::size_t kFewestBarCells = 24;  // beside the dates
constexpr std::size_t kFewestCellsAlone = 16;
constexpr std::size_t kMaxBarCells = 120;

// From the last row up, since a branch depends on whether a sibling follows.
std::vector<std::string> branches(const std::vector<Row>& rows) {
  std::vector<std::string> drawn(rows.size());
  std::vector<bool> sibling_follows;
  for (std::size_t row = rows.size(); row-- > 0;) {
    const auto depth = static_cast<std::size_t>(std::get<std::int64_t>(rows[row].front()));
    sibling_follows.resize(depth + 1);
    for (std::size_t level = 1; level < depth; ++level) drawn[row] += sibling_follows[level] ? "│  " : "   ";
    if (depth > 0) drawn[row] += sibling_follows[depth] ? "├─ " : "└─ ";
    sibling_follows[depth] = true;
  }
  return drawn;
}

// "ENG-1: E1" reads better than two columns.
void join_slots_to_units(std::vector<GridColumn>& shown, const std::vector<Row>& rows) {
  for (std::size_t row = 0; row < rows.size(); ++row) {
    Cell& unit = shown[1].cells[row];
    if (std::holds_alternative<Null>(rows[row][2])) unit = {"(empty)", Ink::yellow};
    if (!std::holds_alternative<Null>(rows[row][1])) unit.text.insert(0, shown[0].cells[row].text + ": ");
  }
  shown.erase(shown.begin());
}

void drop_blank_columns(std::vector<GridColumn>& shown) {
  const auto is_blank = [](const GridColumn& column) {
    return std::ranges::all_of(column.cells, &std::string::empty, &Cell::text);
  };
  shown.erase(std::remove_if(shown.begin() + 1, shown.end(), is_blank), shown.end());
}

std::optional<Instant> instant_of(const Value& value) {
  const auto* instant = std::get_if<Instant>(&value);
  return instant != nullptr ? std::optional(*instant) : std::nullopt;
}

std::size_t cell_at(double position, std::size_t cells) {
  return static_cast<std::size_t>(std::lround(position * static_cast<double>(cells)));
}

std::string draw_scale(const TimeAxis& axis, std::size_t cells) {
  std::string scale;
  for (const TimeAxis::Tick& tick : axis.ticks(cells)) {
    const std::size_t cell = cell_at(tick.position, cells);
    if (cell + tick.label.size() <= cells) scale = padded(scale, cell) + tick.label;
  }
  return padded(scale, cells);
}

std::size_t cell_within(double position, std::size_t cells) {
  return std::min(cell_at(position, cells), cells - 1);
}

// What stands in each cell of a line of the picture.
using Strip = std::vector<std::string_view>;

// However short the period, its bar shows.
Strip draw_bar(const TimeAxis& axis, const TimeAxis::Bar& bar, std::size_t cells) {
  const std::size_t first = cell_within(axis.start_of(bar), cells);
  const std::size_t end = std::max(cell_at(axis.end_of(bar), cells), first + 1);
  Strip strip(first, " ");
  for (std::size_t cell = first; cell < end; ++cell)
    strip.emplace_back(!bar.to && cell == cells - 1 ? "▶" : !bar.from && cell == 0 ? "◀" : "■");
  return strip;
}

Strip draw_words(std::string_view ascii) {
  Strip strip;
  for (std::size_t i = 0; i < ascii.size(); ++i) strip.push_back(ascii.substr(i, 1));
  return strip;
}

// The line of today crosses a bar, and passes behind words and arrows.
std::string text_of(Strip strip, std::optional<std::size_t> today) {
  if (today) {
    strip.resize(std::max(strip.size(), *today + 1), " ");
    if (strip[*today] == " " || strip[*today] == "■") strip[*today] = strip[*today] == " " ? "│" : "╋";
  }
  std::string text;
  for (const std::string_view cell : strip) text += cell;
  return text;
}

std::string caption_of_today(std::size_t cell) {
  constexpr std::string_view kWord = "today";
  return cell > kWord.size() ? fmt::format("{:>{}} ┘", kWord, cell - 1)
                             : fmt::format("{:{}}└ {}", "", cell, kWord);
}

// A row for each empty lane, which names only the host and the slot. It has no bar.
std::vector<Row> with_empty_lanes(const std::vector<Row>& rows, const TimelineFrame& frame,
                                  std::size_t columns) {
  std::vector<Row> all;
  auto next = rows.begin();
  for (const auto& [before, host, slot] : frame.empty_lanes) {
    const auto end = rows.begin() + static_cast<std::ptrdiff_t>(before);
    all.insert(all.end(), std::exchange(next, end), end);
    all.push_back({host, slot});
    all.back().resize(columns);
  }
  all.insert(all.end(), next, rows.end());
  return all;
}

std::size_t room_beside(const std::vector<GridColumn>& shown, std::size_t screen_width) {
  std::size_t used = 0;
  for (const GridColumn& column : shown) used += column.width() + kColumnGap;
  return screen_width - std::min(screen_width, used);
}

}  // namespace

std::vector<GridColumn> draw_tree(const std::vector<Column>& columns, const std::vector<Row>& rows) {
  std::vector<GridColumn> shown = present(columns, rows);
  shown.erase(shown.begin());
  if (shown.size() > 1 && shown[0].title == "slot" && shown[1].title == "unit")
    join_slots_to_units(shown, rows);
  drop_blank_columns(shown);
  const std::vector<std::string> drawn = branches(rows);
  for (std::size_t row = 0; row < rows.size(); ++row) shown[0].cells[row].text.insert(0, drawn[row]);
  shown[0].rigid = true;
  return shown;
}

std::vector<GridColumn> draw_timeline(const std::vector<Column>& columns, const std::vector<Row>& stays,
                                      const TimelineFrame* frame, std::size_t screen_width) {
  const std::vector<Row> rows = frame != nullptr ? with_empty_lanes(stays, *frame, columns.size()) : stays;
  const auto from =
      static_cast<std::size_t>(std::ranges::find(columns, "from", &Column::name) - columns.begin());
  std::vector<TimeAxis::Bar> bars;
  bars.reserve(rows.size());
  for (const Row& row : rows) bars.push_back({instant_of(row.at(from)), instant_of(row.at(from + 1))});

  std::vector<GridColumn> shown = present(columns, rows);
  shown.resize(from + 2);
  // On a narrow screen the times of day give way to the picture, and then the dates.
  const auto cramped = [&] { return screen_width > 0 && room_beside(shown, screen_width) < kFewestBarCells; };
  if (cramped()) {
    for (const std::size_t column : {from, from + 1}) {
      for (Cell& cell : shown[column].cells) cell.text = cell.text.substr(0, cell.text.find('T'));
    }
  }
  if (cramped()) shown.resize(from);
  const std::size_t cells =
      screen_width == 0 ? kUsualBarCells
                        : std::clamp(room_beside(shown, screen_width), kFewestCellsAlone, kMaxBarCells);

  const TimeAxis axis(frame != nullptr ? std::vector{frame->span} : bars);
  std::optional<std::size_t> today;
  if (frame != nullptr && frame->today) today = cell_within(axis.position(*frame->today), cells - 1);
  GridColumn picture{.title = draw_scale(axis, cells), .rigid = true};
  for (std::size_t i = 0; i < rows.size(); ++i) {
    const bool is_empty = frame != nullptr && std::holds_alternative<Null>(rows[i][from - 1]);
    picture.cells.push_back(is_empty ? Cell{text_of(draw_words(frame->emptiness), today), Ink::yellow}
                                     : Cell{text_of(draw_bar(axis, axis.visible(bars[i]), cells), today),
                                            bars[i].to ? Ink::cyan : Ink::green});
  }
  if (today) {
    for (GridColumn& column : shown) column.cells.emplace_back();
    picture.cells.push_back({caption_of_today(*today), Ink::faint});
  }
  shown.push_back(std::move(picture));
  return shown;
}

}  // namespace stepstore::shell
