#include "exchange/sheet/layout.hpp"

#include <algorithm>
#include <array>
#include <tuple>

#include "exchange/sheet/cell_text.hpp"
#include "exchange/sheet/header_note.hpp"
#include "exchange/sheet/numbers.hpp"
#include "store/base/fail.hpp"
#include "store/base/suggest.hpp"
#include "store/base/text.hpp"

namespace stepstore::sheet {
namespace {

// So many rows of one width are a table, and no title.
constexpr std::size_t kRowsOfATable = 2;
// So many filled rows above the header are worth a notice.
constexpr std::size_t kLongTitleRows = 4;

// "Host Part", "host_part" and "HostPart" are one header.
std::string header_key(std::string_view header) {
  std::string key = simplified(header);
  std::erase_if(key, [](char c) { return std::string_view(" \t\n_-*:").find(c) != std::string_view::npos; });
  return key;
}

std::string listed(const std::vector<std::string>& names) {
  std::vector<std::string> shown;
  for (const std::string& name : names) {
    if (!name.empty()) shown.push_back(excerpt(name));
  }
  return first_few(std::move(shown));
}

// A field, with what the statement says of it.
struct Wanted {
  const Field* field = nullptr;
  const Binding* column = nullptr;
  const Binding* constant = nullptr;

  [[nodiscard]] std::string_view header() const { return column != nullptr ? column->text : field->name; }
  [[nodiscard]] bool needs_column() const {
    return column != nullptr || (constant == nullptr && field->need != Field::Need::nothing);
  }
};

std::vector<Wanted> bind(const Request& request, std::span<const Field> fields) {
  std::vector<Wanted> wanted;
  std::vector<std::string> names;
  for (const Field& field : fields) {
    wanted.push_back({&field});
    names.emplace_back(field.name);
  }
  const auto find = [&](const Binding& binding) -> Wanted& {
    const auto name = std::ranges::find(names, ascii_lower(binding.field));
    if (name == names.end()) {
      throw Error(ErrorCode::name, "this import has no field " + quote(binding.field),
                  suggest(binding.field, names), binding.span);
    }
    Wanted& found = wanted[name - names.begin()];
    if (found.column != nullptr || found.constant != nullptr) {
      throw Error(ErrorCode::invalid, fmt::format("the field {} is given twice", *name), {}, binding.span);
    }
    return found;
  };
  for (const Binding& binding : request.columns) find(binding).column = &binding;
  for (const Binding& binding : request.constants) find(binding).constant = &binding;
  return wanted;
}

// A row, taken as the header.
struct Candidate {
  Layout layout;
  std::vector<const Wanted*> missing;
  std::vector<std::string> repeated;
  std::size_t matches = 0;
  std::size_t width = 0;
  std::size_t filled_rows_above = 0;
  bool asked_for = false;  // by a `columns` clause

  [[nodiscard]] bool complete() const { return missing.empty() && matches > 0; }
  // Of two that match equally the earlier is better, but one that matches nothing must stand out by its
  // width.
  [[nodiscard]] auto merit() const { return std::tuple(complete(), matches, complete() ? 0 : width); }
};

// Those spelled exactly so, or else those that differ in case and punctuation, or else by a unit or a note in
// brackets.
std::vector<std::size_t> columns_called(const Wanted& wanted, const std::vector<std::string>& headers,
                                        const std::vector<std::string>& keys) {
  const std::string key = header_key(wanted.header());
  std::array<std::vector<std::size_t>, 3> found;
  for (std::size_t i = 0; i < headers.size(); ++i) {
    if (headers[i].empty() || !keys[i].starts_with(key)) continue;
    const std::string_view rest = std::string_view(keys[i]).substr(key.size());
    const bool measured = wanted.field->type != Field::Type::text &&
                          (rest.find_first_of("([") == 0 || unit_named(rest) != nullptr) &&
                          has_note(headers[i], wanted.field->type);
    if (wanted.column != nullptr && headers[i] == wanted.header()) found[0].push_back(i);
    if (keys[i] == key) found[1].push_back(i);
    if (measured) found[2].push_back(i);
  }
  return !found[0].empty() ? found[0] : !found[1].empty() ? found[1] : found[2];
}

Candidate consider(Row& row, const std::vector<Wanted>& wanted) {
  Candidate candidate;
  std::vector<std::string> keys;
  for (Cell& cell : row.cells) {
    tidy(cell.text);
    keys.push_back(header_key(cell.text));
    candidate.layout.headers.push_back(cell.text);
    candidate.width += cell.text.empty() ? 0 : 1;
  }
  for (const Wanted& one : wanted) {
    Source& source = candidate.layout.sources.emplace_back(Source{.constant = one.constant});
    if (one.constant != nullptr) continue;
    const std::vector<std::size_t> columns = columns_called(one, candidate.layout.headers, keys);
    if (columns.empty()) {
      if (one.needs_column()) candidate.missing.push_back(&one);
      continue;
    }
    source.column = columns.front();
    ++candidate.matches;
    candidate.asked_for = candidate.asked_for || one.column != nullptr;
    if (columns.size() > 1) candidate.repeated.emplace_back(one.header());
  }
  return candidate;
}

// "ID,Idaho" in a list of states is no header. `widths` are those of the rows above it.
bool continues_a_table(const Candidate& row, const std::vector<std::size_t>& widths) {
  const bool mostly_fields = row.matches > 2 || row.matches == row.width;
  if (mostly_fields || row.asked_for || widths.size() < kRowsOfATable) return false;
  return std::all_of(widths.end() - kRowsOfATable, widths.end(),
                     [&](std::size_t width) { return width >= row.width; });
}

// `failure` keeps the first error: under a wrong separator a sound file may be unreadable.
Candidate best_row(const Book& book, std::size_t sheet, const std::vector<Wanted>& wanted,
                   std::optional<Error>& failure) {
  Candidate best;
  try {
    const std::unique_ptr<RowSource> rows = book.open(sheet);
    Row row;
    std::vector<std::size_t> widths;
    for (std::uint64_t count = 1; count <= kMaxRowsAboveHeader + 1 && rows->next(row); ++count) {
      Candidate candidate = consider(row, wanted);
      candidate.filled_rows_above = widths.size() - std::ranges::count(widths, std::size_t{0});
      const bool is_data = continues_a_table(candidate, widths);
      widths.push_back(candidate.width);
      if (is_data) continue;
      // A later row must be much better, or a cell of data that spells a field could displace the header.
      if (best.complete() && candidate.matches < best.matches + 2) continue;
      if (candidate.merit() <= best.merit()) continue;
      best = std::move(candidate);
      best.layout.sheet = sheet;
      best.layout.rows_before_data = count;
    }
  } catch (const Error& error) {
    if (book.sheets()[sheet].separator == 0) throw;
    if (!failure) failure = error;
  }
  return best;
}

// Visible sheets come first.
std::vector<std::size_t> sheets_to_search(const Book& book, const std::string& name) {
  std::vector<std::size_t> found;
  std::vector<std::string> names;
  for (const Sheet& sheet : book.sheets()) {
    if (name.empty() || fold(trim(sheet.name)) == fold(trim(name))) found.push_back(names.size());
    names.push_back(sheet.name);
  }
  if (found.empty())
    throw Error(ErrorCode::name, "it has no sheet " + quote(name), "its sheets are " + listed(names));
  std::ranges::stable_partition(found, [&](std::size_t sheet) { return !book.sheets()[sheet].hidden; });
  return found;
}

std::vector<std::string> unread_headers(const Layout& layout) {
  std::vector<std::string> headers = layout.headers;
  for (const Source& source : layout.sources) {
    if (source.column) headers[*source.column].clear();
  }
  std::erase(headers, "");
  return headers;
}

[[noreturn]] void fail_missing(const Candidate& best) {
  if (best.width == 0) fail(ErrorCode::format, "it is empty");
  const std::string found = "its headers are " + listed(best.layout.headers);
  if (best.missing.empty()) fail(ErrorCode::format, "it has no column for any field; {}", found);
  std::vector<std::string> names;
  std::vector<std::string> clause;
  std::optional<Span> span;
  for (const Wanted* wanted : best.missing) {
    Suggestions nearest(wanted->header());
    for (const std::string& header : unread_headers(best.layout)) nearest.consider(header);
    names.push_back(quote(wanted->header()));
    clause.push_back(fmt::format("{} = {}", wanted->field->name, quote(nearest.best().value_or("..."))));
    if (!span && wanted->column != nullptr) span = wanted->column->span;
  }
  throw Error(
      ErrorCode::format, fmt::format("it has no column {}; {}", alternatives(names), found),
      fmt::format(R"(name the header, as in: columns {}; or give one value for all rows: with {} = "...")",
                  join(clause, ", "), best.missing.front()->field->name),
      span);
}

}  // namespace

Layout find_layout(const Book& book, const Request& request, std::span<const Field> fields,
                   Monitor& monitor) {
  const std::vector<Wanted> wanted = bind(request, fields);
  const bool workbook = book.sheets().front().separator == 0;
  std::optional<Error> failure;
  Candidate best;
  std::vector<std::string> other_sheets;
  for (const std::size_t sheet : sheets_to_search(book, request.sheet)) {
    Candidate candidate = best_row(book, sheet, wanted, failure);
    if (workbook && best.complete()) {
      if (candidate.complete()) other_sheets.push_back(book.sheets()[sheet].name);
    } else if (candidate.merit() > best.merit()) {
      best = std::move(candidate);
    }
  }
  if (!best.complete() && best.matches == 0 && failure) throw Error(*failure);
  if (!best.complete()) fail_missing(best);
  if (!best.repeated.empty())
    fail(ErrorCode::format, "more than one column is called {}", quote(best.repeated.front()));

  if (!other_sheets.empty()) {
    monitor.notice(fmt::format(R"(read sheet {}, and not {}; to choose, add sheet "...")",
                               quote(book.sheets()[best.layout.sheet].name), listed(other_sheets)));
  }
  if (best.filled_rows_above >= kLongTitleRows)
    monitor.notice(fmt::format("the {} rows above the header are not read", best.filled_rows_above));
  if (const auto unread = unread_headers(best.layout); !unread.empty())
    monitor.notice("columns not read: " + listed(unread));
  return std::move(best.layout);
}

}  // namespace stepstore::sheet
