#include "exchange/sheet/layout.hpp"

#include <algorithm>
#include <array>
#include <map>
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

constexpr std::size_t kSampleRows = 500;
constexpr std::size_t kSampleCells = 100'000;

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
  Field::Match match = Field::Match::by_header;

  [[nodiscard]] bool is_named() const { return column != nullptr || !field->header.empty(); }
  [[nodiscard]] std::string_view header() const {
    return column != nullptr ? column->text : field->header.empty() ? field->name : field->header;
  }
  [[nodiscard]] bool needs_column() const {
    return column != nullptr || (constant == nullptr && field->need != Field::Need::nothing);
  }
};

std::vector<Wanted> bind(const Request& request, std::span<const Field> fields) {
  std::vector<Wanted> wanted;
  std::vector<std::string> names;
  for (const Field& field : fields) {
    const bool kept = field.match == Field::Match::when_keeping_columns && request.keep_columns;
    wanted.push_back({.field = &field, .match = kept ? Field::Match::by_header : field.match});
    names.emplace_back(field.name);
  }
  const auto find = [&](const Binding& binding) -> Wanted& {
    const auto name = std::ranges::find(names, fold(binding.field));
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
  for (const Binding& binding : request.columns) {
    Wanted& named = find(binding);
    named.match = binding.unread ? Field::Match::never : Field::Match::by_header;
    named.column = binding.unread ? nullptr : &binding;
    if (binding.unread && named.field->need != Field::Need::nothing)
      throw Error(ErrorCode::invalid, fmt::format("this import needs {}", named.field->name), {},
                  binding.span);
  }
  for (const Binding& binding : request.constants) find(binding).constant = &binding;
  return wanted;
}

// A row, taken as the header.
struct Candidate {
  Layout layout;
  std::vector<std::pair<const Wanted*, std::string_view>> missing;  // with the header
  std::vector<std::string> repeated;
  std::size_t matches = 0;
  std::size_t width = 0;
  std::size_t labels = 0;  // cells that are no numbers or dates
  std::size_t filled_rows_above = 0;
  bool asked_for = false;  // by a `columns` clause

  [[nodiscard]] bool complete() const { return missing.empty() && matches > 0; }
  // Of two that match equally the earlier is better, but one that matches nothing must stand out by its
  // labels.
  [[nodiscard]] auto merit() const {
    return std::tuple(complete(), matches, complete() ? 0 : labels, width > 0);
  }
};

// Those spelled exactly so, or else those that differ in case and punctuation, or else by a unit or a note in
// brackets.
std::vector<std::size_t> columns_called(const Wanted& wanted, std::string_view header,
                                        const std::vector<std::string>& headers,
                                        const std::vector<std::string>& keys) {
  const std::string key = header_key(header);
  std::array<std::vector<std::size_t>, 3> found;
  for (std::size_t i = 0; i < headers.size(); ++i) {
    if (headers[i].empty() || !keys[i].starts_with(key)) continue;
    const std::string_view rest = std::string_view(keys[i]).substr(key.size());
    const bool measured = !wanted.field->is_text() &&
                          (rest.find_first_of("([") == 0 || unit_named(rest) != nullptr) &&
                          has_note(headers[i], wanted.field->type);
    if (wanted.is_named() && headers[i] == header) found[0].push_back(i);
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
    candidate.labels += cell.text.find_first_not_of("0123456789 .,:/+-TZ") == std::string::npos ? 0 : 1;
  }
  for (const Wanted& one : wanted) {
    Source& source = candidate.layout.sources.emplace_back(Source{.constant = one.constant});
    if (one.constant != nullptr || one.match != Field::Match::by_header) continue;
    const auto find = [&](std::string_view header) -> std::optional<std::size_t> {
      const std::vector<std::size_t> columns = columns_called(one, header, candidate.layout.headers, keys);
      if (columns.empty() && one.needs_column()) candidate.missing.emplace_back(&one, header);
      if (columns.size() > 1) candidate.repeated.emplace_back(header);
      return columns.empty() ? std::nullopt : std::optional(columns.front());
    };
    source.column = find(one.header());
    if (!source.column) continue;
    ++candidate.matches;
    candidate.asked_for = candidate.asked_for || one.is_named();
    if (one.column == nullptr) continue;
    for (const std::string& header : one.column->joined) {
      if (const std::optional<std::size_t> column = find(header)) source.joined.push_back(*column);
    }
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

// `failure` keeps the first error: under a wrong separator a sound file may be unreadable. Rows that begin
// with `comment` are passed over, however many.
Candidate best_row(const Book& book, std::size_t sheet, const std::vector<Wanted>& wanted,
                   std::string_view comment, std::optional<Error>& failure) {
  Candidate best;
  try {
    const std::unique_ptr<RowSource> rows = book.open(sheet);
    Row row;
    std::vector<std::size_t> widths;
    for (std::uint64_t count = 1; widths.size() <= kMaxRowsAboveHeader && rows->next(row); ++count) {
      if (is_comment(row, comment)) continue;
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
  const std::vector<std::size_t> columns = unread_columns(layout);
  std::vector<std::string> headers;
  headers.reserve(columns.size());
  for (const std::size_t column : columns) headers.push_back(layout.headers[column]);
  return headers;
}

void give_spare_columns(Layout& layout, const std::vector<Wanted>& wanted) {
  std::multimap<std::string, std::size_t> spare;
  for (const std::size_t column : unread_columns(layout))
    spare.emplace(header_key(layout.headers[column]), column);
  for (std::size_t field = 0; field < wanted.size(); ++field) {
    if (wanted[field].match != Field::Match::spare || wanted[field].constant != nullptr) continue;
    const auto [first, last] = spare.equal_range(header_key(wanted[field].header()));
    if (first != last) layout.sources[field].column = spare.extract(first).mapped();
  }
}

// Empty unless the book is a workbook of several sheets.
std::string name_among_sheets(const Book& book, const Layout& layout) {
  const Sheet& sheet = book.sheets()[layout.sheet];
  return sheet.separator == 0 && book.sheets().size() > 1 ? sheet.name : "";
}

std::string headers_found(const Book& book, const Layout& layout) {
  const std::string sheet = name_among_sheets(book, layout);
  if (sheet.empty()) return "its headers are " + listed(layout.headers);
  std::vector<std::string> others;
  for (const Sheet& other : book.sheets()) others.push_back(other.name == sheet ? "" : other.name);
  return fmt::format("its headers are {} in sheet {}, and its other sheets are {}", listed(layout.headers),
                     quote(sheet), listed(others));
}

std::shared_ptr<const MissingColumns::Sample> sample_of(const Book& book, const Layout& layout) {
  auto sample = std::make_shared<MissingColumns::Sample>(
      MissingColumns::Sample{layout, {}, name_among_sheets(book, layout)});
  const std::size_t count = std::min(kSampleRows, kSampleCells / layout.headers.size());
  const std::unique_ptr<RowSource> rows = book.open(layout.sheet);
  Row row;
  try {
    for (std::uint64_t read = 1; read <= layout.rows_before_data + count && rows->next(row); ++read) {
      row.cells.resize(layout.headers.size());
      for (Cell& cell : row.cells) tidy(cell.text);
      if (read > layout.rows_before_data) sample->rows.push_back(row);
    }
  } catch (const Error&) {
    return sample;  // the fault will be told once the columns are right
  }
  return sample;
}

// Only a header that the statement names can be mistyped. A field's own name is often near a header that
// means something else, as slot is to lat.
[[noreturn]] void fail_missing(const Book& book, const Candidate& best) {
  if (best.width == 0) fail(ErrorCode::format, "it is empty");
  const std::string found = headers_found(book, best.layout);
  if (best.missing.empty()) fail(ErrorCode::format, "it has no column for any field; {}", found);
  std::vector<std::string> names;
  std::vector<std::string> clause;
  std::optional<Span> span;
  for (const auto& [wanted, header] : best.missing) {
    Suggestions nearest(header);
    for (const std::string& unread : unread_headers(best.layout)) {
      if (wanted->is_named() || header_key(unread).starts_with(header_key(header))) nearest.consider(unread);
    }
    names.push_back(quote(header));
    clause.push_back(fmt::format("{} = {}", wanted->field->name, quote(nearest.best().value_or("..."))));
    if (!span && wanted->column != nullptr) span = wanted->column->span;
  }
  const Error error(
      ErrorCode::format, fmt::format("it has no column {}; {}", alternatives(names), found),
      fmt::format(R"(name the header, as in: columns {}; or give one value for all rows: with {} = "...")",
                  join(clause, ", "), best.missing.front().first->field->name),
      span);
  if (std::ranges::any_of(best.missing, [](const auto& one) { return one.first->is_named(); }))
    throw Error(error);
  throw MissingColumns(error, sample_of(book, best.layout));
}

}  // namespace

std::string header_key(std::string_view header) {
  std::string key = simplified(header);
  std::erase_if(key, [](char c) { return std::string_view(" \t\n_-*:").find(c) != std::string_view::npos; });
  return key;
}

std::vector<std::size_t> unread_columns(const Layout& layout) {
  std::vector<bool> read(layout.headers.size());
  for (const Source& source : layout.sources) {
    if (source.column) read[*source.column] = true;
    for (const std::size_t column : source.joined) read[column] = true;
  }
  std::vector<std::size_t> columns;
  for (std::size_t column = 0; column < read.size(); ++column) {
    if (!read[column] && !layout.headers[column].empty()) columns.push_back(column);
  }
  return columns;
}

bool is_comment(const Row& row, std::string_view mark) {
  if (mark.empty() || row.cells.empty()) return false;
  const std::string& first = row.cells.front().text;
  return first.starts_with(mark) && !is_error_value(first);
}

Layout find_layout(const Book& book, const Request& request, std::span<const Field> fields,
                   Monitor& monitor) {
  const std::vector<Wanted> wanted = bind(request, fields);
  const bool workbook = book.sheets().front().separator == 0;
  std::optional<Error> failure;
  Candidate best;
  std::vector<std::string> other_sheets;
  for (const std::size_t sheet : sheets_to_search(book, request.sheet)) {
    Candidate candidate = best_row(book, sheet, wanted, request.comment, failure);
    if (!candidate.complete() && !request.comment.empty()) {  // the header itself may begin with the mark
      Candidate marked = best_row(book, sheet, wanted, "", failure);
      if (marked.matches > candidate.matches) candidate = std::move(marked);
    }
    if (workbook && best.complete()) {
      if (candidate.complete()) other_sheets.push_back(book.sheets()[sheet].name);
    } else if (candidate.merit() > best.merit()) {
      best = std::move(candidate);
    }
  }
  if (!best.complete() && best.matches == 0 && failure) throw Error(*failure);
  if (!best.complete()) fail_missing(book, best);
  if (!best.repeated.empty())
    fail(ErrorCode::format, "more than one column is called {}", quote(best.repeated.front()));

  give_spare_columns(best.layout, wanted);
  if (!other_sheets.empty()) {
    monitor.notice(fmt::format(R"(read sheet {}, and not {}; to choose, add sheet "...")",
                               quote(book.sheets()[best.layout.sheet].name), listed(other_sheets)));
  }
  if (best.filled_rows_above >= kLongTitleRows)
    monitor.notice(fmt::format("the {} rows above the header are not read", best.filled_rows_above));
  if (const auto unread = unread_headers(best.layout); !unread.empty())
    monitor.notice(
        "columns not read: " + listed(unread) +
        (request.can_keep_columns && !request.keep_columns ? "; to store them, add keep columns" : ""));
  return std::move(best.layout);
}

}  // namespace stepstore::sheet
