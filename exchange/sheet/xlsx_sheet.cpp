#include "exchange/sheet/xlsx_sheet.hpp"

#include <utf8proc.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <deque>
#include <map>
#include <utility>

#include "exchange/sheet/xml.hpp"
#include "store/base/fail.hpp"
#include "store/base/text.hpp"

namespace stepstore::sheet {
namespace {

constexpr std::size_t kMaxMerges = 1 << 20;

void append_within_limit(std::string& text, std::string_view piece) {
  text += piece;
  if (text.size() > kMaxRowBytes) fail(ErrorCode::limit, "a cell has more than {} bytes", kMaxRowBytes);
}

struct Reference {
  std::size_t column = 0;  // from 0
  std::uint64_t row = 0;
};

// "AB12"
std::optional<Reference> parse_reference(std::string_view text) {
  std::size_t column = 0;
  for (; !text.empty() && text.front() >= 'A' && text.front() <= 'Z' && column <= kMaxColumns;
       text.remove_prefix(1)) {
    column = column * 26 + static_cast<std::size_t>(text.front() - 'A' + 1);
  }
  const std::optional<std::uint32_t> row = parse_index(text);
  if (!row || column == 0 || column > kMaxColumns) return std::nullopt;
  return Reference{column - 1, *row};
}

// `tag` is the inside of a mergeCell element.
std::optional<MergedCells> parse_merge(std::string_view tag) {
  const std::size_t begin = tag.find_first_of("\"'") + 1;
  const auto corners = split(tag.substr(begin, tag.find_first_of("\"'", begin) - begin), ':');
  const auto first = parse_reference(corners.front());
  const auto last = parse_reference(corners.back());
  if (!first || !last || last->row <= first->row) return std::nullopt;
  return MergedCells{first->row, last->row, first->column};
}

Cell faulty(std::string cause) { return {std::move(cause), Cell::Type::error}; }

class Worksheet final : public RowSource, XmlHandler {
 public:
  Worksheet(std::unique_ptr<ByteSource> xml, const std::string& name, const WorkbookTables& tables,
            std::vector<MergedCells> merged)
      : xml_(std::move(xml), "sheet " + quote(name), *this), tables_(tables), merged_(std::move(merged)) {}

  bool next(Row& row) override {
    while (ready_.empty() && xml_.advance()) continue;
    if (ready_.empty()) return false;
    row.number = ready_.front().number;
    row.cells.clear();
    row_bytes_ = 0;
    for (const StoredCell& stored : ready_.front().cells) place(row, stored.column, interpret(stored));
    ready_.pop_front();
    fill_merged(row);
    return true;
  }

  [[nodiscard]] std::uint64_t bytes_read() const override { return xml_.bytes_read(); }

 private:
  // Rows wait in this form, which is never much larger than their XML.
  struct StoredCell {
    std::size_t column = 0;
    std::string type;
    std::uint32_t style = 0;
    std::string value;
    bool formula = false;
  };
  struct StoredRow {
    std::uint64_t number = 0;
    std::vector<StoredCell> cells;
  };

  void start(std::string_view name, XmlAttributes attributes) override {
    if (name == "c") {
      start_cell(attributes);
    } else if (name == "v") {
      in_value_ = true;
    } else if (name == "f") {
      cell_.formula = true;
    } else if (name == "row") {
      row_ = {parse_index(attributes["r"]).value_or(row_.number + 1), {}};
      next_column_ = 0;
      stored_bytes_ = 0;
    } else {
      inline_text_.start(name);
    }
  }

  void start_cell(XmlAttributes attributes) {
    const std::string_view place = attributes["r"];
    const auto reference = place.empty() ? Reference{next_column_} : parse_reference(place);
    if (!reference || reference->column < next_column_ || reference->column >= kMaxColumns) {
      fail(ErrorCode::format, "row {} has a cell out of place, at {}", row_.number,
           quote(place.substr(0, 20)));
    }
    next_column_ = reference->column + 1;
    cell_ = {reference->column, std::string(attributes["t"].substr(0, 10)),
             parse_index(attributes["s"]).value_or(0)};
  }

  void text(std::string_view piece) override {
    if (in_value_) append_within_limit(cell_.value, piece);
    inline_text_.text(piece);
  }

  void end(std::string_view name) override {
    if (name == "v") {
      in_value_ = false;
    } else if (name == "is") {
      cell_.value = inline_text_.take();
    } else if (name == "c") {
      count(stored_bytes_, cell_.value.size(), row_.number);
      if (!cell_.value.empty() || cell_.formula) row_.cells.push_back(std::exchange(cell_, {}));
    } else if (name == "row") {
      ready_.push_back({row_.number, std::exchange(row_.cells, {})});
    } else {
      inline_text_.end(name);
    }
  }

  static void count(std::size_t& total, std::size_t bytes, std::uint64_t row) {
    total += bytes;
    if (total > kMaxRowBytes) fail(ErrorCode::limit, "row {} has more than {} bytes", row, kMaxRowBytes);
  }

  void place(Row& row, std::size_t column, Cell cell) {
    count(row_bytes_, cell.text.size(), row.number);
    if (row.cells.size() <= column) row.cells.resize(column + 1);
    row.cells[column] = std::move(cell);
  }

  [[nodiscard]] Cell interpret(const StoredCell& cell) const {
    if (cell.type == "inlineStr" || cell.type == "str") return {cell.value};
    if (cell.value.empty()) return faulty("a formula that has never been calculated");
    if (cell.type == "s") return shared_string(cell.value);
    if (cell.type == "b") return {cell.value == "0" ? "FALSE" : "TRUE"};
    if (cell.type == "e") return faulty("the spreadsheet error " + cell.value);
    if (cell.type == "d") return {cell.value, Cell::Type::date};
    const std::optional<double> number = parse_number(trim(cell.value));
    if (!number) return faulty("a damaged number");
    if (cell.style >= tables_.formats.size()) return formatted(*number, {});
    return formatted(*number, tables_.formats[cell.style]);
  }

  [[nodiscard]] Cell shared_string(std::string_view value) const {
    const std::size_t index = parse_index(trim(value)).value_or(tables_.string_ends.size());
    if (index + 1 >= tables_.string_ends.size()) return faulty("a string that the workbook lacks");
    const std::uint32_t begin = tables_.string_ends[index];
    return {tables_.strings.substr(begin, tables_.string_ends[index + 1] - begin)};
  }

  [[nodiscard]] Cell formatted(double number, const NumberFormat& format) const {
    using Kind = NumberFormat::Kind;
    if (format.kind() == Kind::duration) return {format.show(number * 24), Cell::Type::number, number * 24};
    if (format.kind() == Kind::plain || format.kind() == Kind::digits) {
      return {format.show(number), Cell::Type::number, number};
    }
    if (format.kind() == Kind::time_of_day && number >= 0 && number < 1) {
      return {format_instant(std::llround(number * kMillisPerDay)).substr(11, 8)};
    }
    const std::optional<Millis> local = from_day_number(number, tables_.dates_from_1904);
    if (!local) return faulty("a date that is not in the calendar");
    std::string text = describe(*local);
    if (text.ends_with('Z')) text.pop_back();
    return {std::move(text), Cell::Type::date, number};
  }

  void fill_merged(Row& row) {
    for (; next_merge_ < merged_.size() && merged_[next_merge_].first_row <= row.number; ++next_merge_) {
      const MergedCells& merge = merged_[next_merge_];
      if (merge.first_row == row.number && merge.column < row.cells.size()) {
        open_merges_[merge.column] = {merge.last_row, row.cells[merge.column]};
      }
    }
    std::erase_if(open_merges_, [&](const auto& merge) { return merge.second.first < row.number; });
    if (row.cells.empty()) return;
    row_bytes_ = 0;
    for (const auto& [column, merge] : open_merges_) place(row, column, merge.second);
  }

  XmlStream xml_;
  const WorkbookTables& tables_;
  std::vector<MergedCells> merged_;
  std::size_t next_merge_ = 0;
  std::map<std::size_t, std::pair<std::uint64_t, Cell>>
      open_merges_;  // by column: the last row and the value
  std::deque<StoredRow> ready_;
  StoredRow row_;
  StoredCell cell_;
  RichText inline_text_;
  std::size_t next_column_ = 0;
  std::size_t stored_bytes_ = 0;
  std::size_t row_bytes_ = 0;
  bool in_value_ = false;
};

}  // namespace

void RichText::start(std::string_view element) {
  in_phonetic_ = in_phonetic_ || element == "rPh";
  in_text_ = element == "t" && !in_phonetic_;
}

void RichText::text(std::string_view piece) {
  if (in_text_) append_within_limit(text_, piece);
}

void RichText::end(std::string_view element) {
  in_phonetic_ = in_phonetic_ && element != "rPh";
  in_text_ = false;
}

std::string RichText::take() {
  constexpr std::size_t kEscapeBytes = 7;
  const std::string escaped = std::exchange(text_, {});
  std::string text;
  std::string_view rest = escaped;
  for (std::size_t at = rest.find("_x"); at != std::string_view::npos && at + kEscapeBytes <= rest.size();
       at = rest.find("_x")) {
    const char* close = rest.data() + at + kEscapeBytes - 1;
    std::uint16_t code = 0;
    const bool escape = std::from_chars(rest.data() + at + 2, close, code, 16).ptr == close &&
                        *close == '_' && utf8proc_codepoint_valid(code);
    text += rest.substr(0, escape ? at : at + 1);
    rest.remove_prefix(at + (escape ? kEscapeBytes : 1));
    std::array<utf8proc_uint8_t, 4> bytes{};
    if (escape) text.append(bytes.begin(), bytes.begin() + utf8proc_encode_char(code, bytes.data()));
  }
  return replace_all(text.append(rest), "\r\n", "\n");
}

// A search of the bytes takes a tenth of the time of a parse, and text cannot hold a "<".
std::vector<MergedCells> find_merged_cells(ByteSource& xml) {
  constexpr std::string_view kElement = "mergeCell ";
  constexpr std::size_t kChunkBytes = 1 << 16;
  constexpr std::size_t kLongestTag = 100;
  std::vector<MergedCells> merged;
  std::string text;
  for (std::size_t count = kChunkBytes; count == kChunkBytes;) {
    const std::size_t kept = text.size();
    text.resize(kept + kChunkBytes);
    count = xml.read(text.data() + kept, kChunkBytes);
    text.resize(kept + count);
    const std::string_view whole_tags = std::string_view(text).substr(0, text.rfind('>') + 1);
    for (std::size_t at = whole_tags.find(kElement); at != std::string::npos;
         at = whole_tags.find(kElement, at + 1)) {
      const std::string_view before =
          whole_tags.substr(at - std::min(at, kLongestTag), std::min(at, kLongestTag));
      const std::size_t bracket = before.find_last_of("<>");
      if (bracket == std::string_view::npos || before[bracket] != '<') continue;
      if (const auto merge = parse_merge(whole_tags.substr(at, kLongestTag))) merged.push_back(*merge);
    }
    if (merged.size() > kMaxMerges)
      fail(ErrorCode::limit, "a sheet has more than {} merged cells", kMaxMerges);
    text.erase(0, std::max(whole_tags.size(), text.size() - std::min(text.size(), kLongestTag)));
  }
  std::ranges::sort(merged, {}, &MergedCells::first_row);
  return merged;
}

std::unique_ptr<RowSource> read_worksheet(std::unique_ptr<ByteSource> xml, const std::string& name,
                                          const WorkbookTables& tables, std::vector<MergedCells> merged) {
  return std::make_unique<Worksheet>(std::move(xml), name, tables, std::move(merged));
}

std::optional<std::uint32_t> parse_index(std::string_view text) {
  std::uint32_t index = 0;
  const auto [end, fault] = std::from_chars(text.data(), text.data() + text.size(), index);
  if (fault != std::errc() || end != text.data() + text.size()) return std::nullopt;
  return index;
}

}  // namespace stepstore::sheet
