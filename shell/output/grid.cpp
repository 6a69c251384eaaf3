#include "output/grid.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <numeric>

#include "stepstore/display.hpp"

namespace stepstore::shell {
namespace {

constexpr std::size_t kNarrowestWrap = 12;
// An id is to be copied, so a word up to this long is never broken.
constexpr std::size_t kLongestWholeWord = 36;

// A millionth of a degree is 11 cm, and a thousandth of a millimetre is what placement rules resolve.
std::string rounded(double number, std::string_view unit) {
  const int decimals = unit == "deg" ? 6 : 3;
  if (!(std::abs(number) < 1e15) || number == 0) return to_string(number);
  if (std::abs(number) < std::pow(10, -decimals)) return fmt::format("{:.2g}", number);
  std::string text = fmt::format("{:.{}f}", number, decimals);
  text.erase(text.find_last_not_of('0') + 1);
  if (text.ends_with('.')) text.pop_back();
  return text;
}

std::string readable(const Value& value, std::string_view unit) {
  constexpr std::string_view kMidnight = "T00:00:00Z";
  if (const auto* real = std::get_if<double>(&value)) return rounded(*real, unit);
  if (const auto* text = std::get_if<std::string>(&value)) return printable(*text);
  std::string text;
  if (const auto* list = std::get_if<List>(&value)) {
    for (const Value& item : *list) text += (&item == list->data() ? "" : ", ") + readable(item, unit);
    return text;
  }
  text = to_string(value);
  if (text.ends_with(kMidnight)) text.resize(text.size() - kMidnight.size());
  return text;
}

void align_decimals(std::vector<Cell>& cells) {
  const auto is_fixed = [](const std::string& text) {
    return !text.empty() && text.find_first_not_of("-.0123456789") == std::string::npos;
  };
  const auto fraction = [](const std::string& text) {
    return text.size() - std::min(text.find('.'), text.size());
  };
  std::size_t longest = 0;
  for (const Cell& cell : cells) {
    if (is_fixed(cell.text)) longest = std::max(longest, fraction(cell.text));
  }
  for (Cell& cell : cells) {
    if (longest == 0 || !is_fixed(cell.text)) continue;
    if (fraction(cell.text) == 0) cell.text += '.';
    cell.text.append(longest - fraction(cell.text), '0');
  }
}

GridColumn present_column(const Column& column, const std::vector<Row>& rows, std::size_t index) {
  GridColumn shown{.title = printable(column.name)};
  if (!column.unit.empty()) shown.title += fmt::format(" ({})", printable(column.unit));
  bool numbers = column.type == Type::integer || column.type == Type::real;
  bool text = false;
  for (const Row& row : rows) {
    const Value& value = row[index];
    shown.cells.push_back({readable(value, column.unit)});
    numbers |= std::holds_alternative<std::int64_t>(value) || std::holds_alternative<double>(value);
    text |= std::holds_alternative<std::string>(value) || std::holds_alternative<List>(value);
  }
  shown.numeric = numbers && !text;
  shown.rigid = !text;
  if (shown.numeric) align_decimals(shown.cells);
  return shown;
}

// The least width to which a column may be wrapped.
std::size_t narrowest(const GridColumn& column) {
  if (column.rigid) return SIZE_MAX;
  std::size_t width = kNarrowestWrap;
  for (const Cell& cell : column.cells) {
    for (std::string_view rest = cell.text; rest.size() > width;) {
      const std::string_view word = rest.substr(0, rest.find(' '));
      if (const std::size_t cells = display_width(word); cells <= kLongestWholeWord)
        width = std::max(width, cells);
      rest.remove_prefix(std::min(word.size() + 1, rest.size()));
    }
  }
  return width;
}

// Takes from the widest columns until all fit. Empty if they cannot.
std::vector<std::size_t> fit(const std::vector<GridColumn>& columns, std::vector<std::size_t> widths,
                             std::size_t room) {
  if (room == 0) return widths;
  std::vector<std::size_t> least(widths.size());
  for (std::size_t i = 0; i < widths.size(); ++i) {
    least[i] = narrowest(columns[i]);
    if (!columns[i].rigid) widths[i] = std::min(widths[i], room);
  }
  std::size_t total = std::accumulate(widths.begin(), widths.end(), kColumnGap * (widths.size() - 1));
  for (; total > room; --total) {
    std::size_t* widest = nullptr;
    for (std::size_t i = 0; i < widths.size(); ++i) {
      if (widths[i] > least[i] && (widest == nullptr || widths[i] > *widest)) widest = &widths[i];
    }
    if (widest == nullptr) return {};
    --*widest;
  }
  return widths;
}

}  // namespace

std::size_t GridColumn::width() const {
  std::size_t widest = std::max<std::size_t>(display_width(title), 1);
  for (const Cell& cell : cells) widest = std::max(widest, display_width(cell.text));
  return widest;
}

std::vector<GridColumn> present(const std::vector<Column>& columns, const std::vector<Row>& rows) {
  std::vector<GridColumn> shown;
  shown.reserve(columns.size());
  for (const Column& column : columns) shown.push_back(present_column(column, rows, shown.size()));
  return shown;
}

void Grid::write(const std::vector<GridColumn>& columns) {
  if (columns.empty()) return;
  natural_widths_.resize(columns.size());
  for (std::size_t i = 0; i < columns.size(); ++i)
    natural_widths_[i] = std::max(natural_widths_[i], columns[i].width());
  const std::vector<std::size_t> widths = fit(columns, natural_widths_, sink_.screen().width);
  if (widths.empty()) return write_records(columns);

  if (widths != widths_) {
    if (!widths_.empty()) sink_.line("");
    widths_ = widths;
    write_titles(columns);
  }
  std::vector<Cell> cells(columns.size());
  for (std::size_t row = 0; row < columns.front().cells.size(); ++row) {
    for (std::size_t i = 0; i < columns.size(); ++i) cells[i] = columns[i].cells[row];
    write_row(columns, cells);
  }
}

void Grid::write_titles(const std::vector<GridColumn>& columns) {
  if (std::ranges::all_of(columns, &std::string::empty, &GridColumn::title)) return;
  std::vector<Cell> titles;
  std::vector<Cell> rules;
  for (std::size_t i = 0; i < columns.size(); ++i) {
    titles.push_back({columns[i].title, Ink::bold});
    rules.push_back({repeated("─", widths_[i]), Ink::faint});
  }
  write_row(columns, titles);
  write_row(columns, rules);
}

void Grid::write_row(const std::vector<GridColumn>& columns, const std::vector<Cell>& cells) {
  std::vector<std::vector<std::string_view>> pieces;
  std::size_t height = 1;
  for (std::size_t i = 0; i < cells.size(); ++i) {
    pieces.push_back(wrapped(cells[i].text, widths_[i]));
    height = std::max(height, pieces.back().size());
  }
  for (std::size_t n = 0; n < height; ++n) {
    std::string line;
    for (std::size_t i = 0; i < cells.size(); ++i) {
      const std::string_view piece = n < pieces[i].size() ? pieces[i][n] : "";
      const std::size_t spare = widths_[i] - std::min(widths_[i], display_width(piece));
      line.append(columns[i].numeric ? spare : 0, ' ').append(sink_.screen().paint(cells[i].ink, piece));
      line.append(kColumnGap + (columns[i].numeric ? 0 : spare), ' ');
    }
    sink_.line(line.erase(line.find_last_not_of(' ') + 1));
  }
}

void Grid::write_records(const std::vector<GridColumn>& columns) {
  const Screen& screen = sink_.screen();
  std::size_t margin = 0;
  for (const GridColumn& column : columns) margin = std::max(margin, display_width(column.title));
  margin = std::min(margin, screen.width / 2) + kColumnGap;
  for (std::size_t row = 0; row < columns.front().cells.size(); ++row) {
    sink_.line(screen.paint(Ink::faint, repeated("─", screen.width)));
    for (const GridColumn& column : columns) {
      std::string label = screen.paint(Ink::bold, padded(clipped(column.title, margin - kColumnGap), margin));
      const Cell& cell = column.cells[row];
      for (const std::string_view piece : wrapped(cell.text, screen.width - std::min(screen.width, margin))) {
        sink_.line(label + screen.paint(cell.ink, piece));
        label.assign(margin, ' ');
      }
    }
  }
}

}  // namespace stepstore::shell
