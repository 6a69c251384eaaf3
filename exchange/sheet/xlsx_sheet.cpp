#include "exchange/sheet/xlsx_sheet.hpp"

#include <utf8proc.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cstdint>
#include <deque>
#include <optional>
#include <utility>

#include "exchange/sheet/xml.hpp"
#include "store/base/fail.hpp"
#include "store/base/text.hpp"

namespace stepstore::sheet {
namespace {

constexpr std::size_t kEscapeBytes = 7;

// The UTF-16 unit of an escape such as _x000D_ at the start of `text`.
std::optional<std::int32_t> escape_at(std::string_view text) {
  if (text.size() < kEscapeBytes || !text.starts_with("_x") || text[kEscapeBytes - 1] != '_')
    return std::nullopt;
  const char* close = text.data() + kEscapeBytes - 1;
  std::uint16_t code = 0;
  return std::from_chars(text.data() + 2, close, code, 16).ptr == close ? std::optional<std::int32_t>(code)
                                                                        : std::nullopt;
}

std::string unescaped(std::string_view rest) {
  std::string text;
  for (std::size_t at = rest.find("_x"); at != std::string_view::npos; at = rest.find("_x")) {
    text += rest.substr(0, at);
    rest.remove_prefix(at);
    std::int32_t code = escape_at(rest).value_or(-1);
    std::size_t length = kEscapeBytes;
    if (const std::int32_t low = code >> 10 == 0xD800 >> 10 ? escape_at(rest.substr(length)).value_or(0) : 0;
        low >> 10 == 0xDC00 >> 10) {
      code = 0x10000 + ((code & 0x3FF) << 10) + (low & 0x3FF);
      length *= 2;
    }
    if (!utf8proc_codepoint_valid(code)) {
      code = '_';
      length = 1;
    }
    std::array<utf8proc_uint8_t, 4> bytes{};
    text.append(bytes.begin(), bytes.begin() + utf8proc_encode_char(code, bytes.data()));
    rest.remove_prefix(length);
  }
  return replace_all(text.append(rest), "\r\n", "\n");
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
  if (!first || !last) return std::nullopt;
  return MergedCells{first->row, last->row, first->column};
}

class Worksheet final : public RowSource, XmlHandler {
 public:
  Worksheet(std::unique_ptr<ByteSource> xml, const std::string& name, const WorkbookTables& tables,
            std::vector<MergedCells> merged)
      : xml_(std::move(xml), "sheet " + quote(name), *this), tables_(tables), builder_(std::move(merged)) {}

  bool next(Row& row) override {
    while (ready_.empty() && xml_.advance()) continue;
    if (ready_.empty()) return false;
    builder_.start(row, ready_.front().number);
    for (const StoredCell& stored : ready_.front().cells)
      builder_.place(row, stored.column, interpret(stored));
    builder_.finish(row);
    ready_.pop_front();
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
    if (in_value_) append_to_cell(cell_.value, piece);
    inline_text_.text(piece);
  }

  void end(std::string_view name) override {
    if (name == "v") {
      in_value_ = false;
    } else if (name == "is") {
      cell_.value = inline_text_.take();
    } else if (name == "c") {
      count_row_bytes(stored_bytes_, cell_.value.size(), row_.number);
      if (!cell_.value.empty() || cell_.formula) row_.cells.push_back(std::exchange(cell_, {}));
    } else if (name == "row") {
      ready_.push_back({row_.number, std::exchange(row_.cells, {})});
    } else {
      inline_text_.end(name);
    }
  }

  [[nodiscard]] Cell interpret(const StoredCell& cell) const {
    if (cell.type == "inlineStr") return {cell.value};
    if (cell.type == "str") return {unescaped(cell.value)};
    if (cell.value.empty()) return faulty_cell("a formula that has never been calculated");
    if (cell.type == "s") return tables_.string(parse_index(trim(cell.value)).value_or(UINT32_MAX));
    if (cell.type == "b") return boolean_cell(cell.value);
    if (cell.type == "e") return faulty_cell("the spreadsheet error " + cell.value);
    if (cell.type == "d") return iso_cell(cell.value, tables_.format(cell.style), tables_.dates_from_1904);
    const std::optional<double> number = parse_number(trim(cell.value));
    if (!number) return faulty_cell("a damaged number");
    return number_cell(*number, tables_.format(cell.style), tables_.dates_from_1904);
  }

  XmlStream xml_;
  const WorkbookTables& tables_;
  RowBuilder builder_;
  std::deque<StoredRow> ready_;
  StoredRow row_;
  StoredCell cell_;
  RichText inline_text_;
  std::size_t next_column_ = 0;
  std::size_t stored_bytes_ = 0;
  bool in_value_ = false;
};

}  // namespace

void RichText::start(std::string_view element) {
  in_phonetic_ = in_phonetic_ || element == "rPh";
  in_text_ = element == "t" && !in_phonetic_;
}

void RichText::text(std::string_view piece) {
  if (in_text_) append_to_cell(text_, piece);
}

void RichText::end(std::string_view element) {
  in_phonetic_ = in_phonetic_ && element != "rPh";
  in_text_ = false;
}

std::string RichText::take() { return unescaped(std::exchange(text_, {})); }

// A search of the bytes takes a tenth of the time of a parse, and text cannot hold a "<". Without its zero
// bytes, a tag in UTF-16 is the same as in UTF-8.
std::vector<MergedCells> find_merged_cells(ByteSource& xml) {
  constexpr std::string_view kElement = "mergeCell";
  constexpr std::size_t kChunkBytes = 1 << 16;
  constexpr std::size_t kLongestTag = 100;
  std::vector<MergedCells> merged;
  std::string text;
  for (std::size_t count = kChunkBytes; count == kChunkBytes;) {
    const std::size_t kept = text.size();
    text.resize(kept + kChunkBytes);
    count = xml.read(text.data() + kept, kChunkBytes);
    text.resize(kept + count);
    if (text.find('\0') != std::string::npos) std::erase(text, '\0');
    const std::string_view whole_tags = std::string_view(text).substr(0, text.rfind('>') + 1);
    for (std::size_t at = whole_tags.find(kElement); at != std::string::npos;
         at = whole_tags.find(kElement, at + 1)) {
      const std::string_view before =
          whole_tags.substr(at - std::min(at, kLongestTag), std::min(at, kLongestTag));
      const std::size_t bracket = before.find_last_of("<>");
      if (bracket == std::string_view::npos || before[bracket] != '<') continue;
      const std::string_view tag = whole_tags.substr(at, kLongestTag);
      if (const auto merge = parse_merge(tag.substr(0, tag.find('>')))) add_merge(merged, *merge);
    }
    text.erase(0, std::max(whole_tags.size(), text.size() - std::min(text.size(), kLongestTag)));
  }
  return merged;
}

std::unique_ptr<RowSource> read_worksheet(std::unique_ptr<ByteSource> xml, const std::string& name,
                                          const WorkbookTables& tables, std::vector<MergedCells> merged) {
  return std::make_unique<Worksheet>(std::move(xml), name, tables, std::move(merged));
}

}  // namespace stepstore::sheet
