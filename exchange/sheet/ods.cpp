#include "exchange/sheet/ods.hpp"

#include <algorithm>
#include <cmath>
#include <deque>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "exchange/sheet/numbers.hpp"
#include "exchange/sheet/workbook_cells.hpp"
#include "exchange/sheet/xml.hpp"
#include "store/base/fail.hpp"
#include "store/base/text.hpp"

namespace stepstore::sheet {
namespace {

constexpr std::string_view kContentPart = "content.xml";
// A few bytes of XML can repeat a cell over a whole sheet. Each copy counts as its text and this much.
constexpr std::uint64_t kBytesPerCopy = 16;
constexpr std::uint64_t kMaxCopiedBytes = 256 << 20;
// The depth of a sheet's element: document-content, body, spreadsheet, table.
constexpr int kSheetDepth = 4;

std::uint32_t count_in(std::string_view attribute) {
  return std::max(parse_index(attribute).value_or(1), 1U);
}

// A cell holds its number and the text that was shown for it. That text stands where it has every digit, as
// 007 and SN-0042 do. Otherwise the whole number stands between its words.
std::string number_text(double number, std::string_view shown) {
  constexpr std::string_view kNumerals = "0123456789";
  const std::size_t first = shown.find_first_of(kNumerals);
  if (first == std::string_view::npos) return NumberFormat().show(number);
  const std::size_t end = shown.find_last_of(kNumerals) + 1;
  std::string digits(shown.substr(first, end - first));
  std::erase_if(digits, [](char c) { return c == '-' || c == '/'; });
  if (parse_number(digits) == number) return std::string(shown);

  const auto rounds_it = [&](char mark) {
    const std::optional<double> rounded = parse_written_number(digits, mark);
    return rounded && std::abs(*rounded - std::abs(number)) < 1;
  };
  if (!rounds_it('.') && !rounds_it(',')) return NumberFormat().show(number);
  std::string text = concat({shown.substr(0, first), "\1", shown.substr(end)});
  const bool signed_by_words = text.find_first_of("-(") == std::string::npos &&
                               text.find("−") == std::string::npos &&
                               text.find_first_of("SW") != std::string::npos;
  std::erase_if(text, [](char c) { return c == '-' || c == '(' || c == ')'; });
  text = replace_all(replace_all(text, "−", ""), "\1", NumberFormat().show(std::abs(number)));
  return number < 0 && !signed_by_words ? "-" + text : text;
}

class OdsRows final : public RowSource, XmlHandler {
 public:
  OdsRows(std::unique_ptr<ByteSource> xml, std::size_t sheet)
      : xml_(std::move(xml), "the workbook", *this), wanted_sheet_(sheet) {}

  bool next(Row& row) override {
    while (ready_.empty() && !ended_ && xml_.advance()) continue;
    if (ready_.empty()) return false;
    StoredRow& stored = ready_.front();
    builder_.start(row, stored.number++);
    for (const StoredCell& cell : stored.cells) {
      for (std::size_t copy = 0; copy < cell.copies; ++copy)
        builder_.place(row, cell.column + copy, cell.cell);
      if (cell.rows_spanned > 1) builder_.merge_down(row, cell.column, row.number + cell.rows_spanned - 1);
    }
    builder_.finish(row);
    if (--stored.copies == 0) ready_.pop_front();
    return true;
  }

  [[nodiscard]] std::uint64_t bytes_read() const override { return xml_.bytes_read(); }

 private:
  struct StoredCell {
    std::size_t column = 0;
    std::uint32_t copies = 1;
    std::uint32_t rows_spanned = 1;
    Cell cell = {};
  };
  struct StoredRow {
    std::uint64_t number = 1;
    std::uint32_t copies = 0;
    std::vector<StoredCell> cells = {};
  };
  struct CellContent {
    std::string type;
    std::string value;
    bool formula = false;
    bool has_paragraph = false;
    std::string shown = {};
  };

  void start(std::string_view name, XmlAttributes of) override {
    ++depth_;
    if (depth_ == kSheetDepth && name == "table") in_sheet_ = sheets_seen_++ == wanted_sheet_;
    if (!in_sheet_ || skipped_depth_ != 0) return;
    if (cell_depth_ != 0) {
      start_within_cell(name, of);
    } else if (name == "table-row") {
      row_ = {row_.number + row_.copies, count_in(of["number-rows-repeated"])};
      next_column_ = 0;
      row_bytes_ = 0;
    } else if (name == "table-cell" || name == "covered-table-cell") {
      start_cell(of);
    } else if (name == "shapes") {
      skipped_depth_ = depth_;
    }
  }

  void start_cell(XmlAttributes of) {
    cell_depth_ = depth_;
    cell_ = {next_column_, count_in(of["number-columns-repeated"]), count_in(of["number-rows-spanned"])};
    next_column_ += cell_.copies;
    const std::string_view type = of["value-type"];
    const bool named = type == "date" || type == "time" || type == "boolean" || type == "string";
    content_ = {std::string(type), std::string(of[named ? concat({type, "-value"}) : "value"]),
                !of["formula"].empty()};
  }

  // Comments and drawings hold paragraphs too.
  void start_within_cell(std::string_view name, XmlAttributes of) {
    if (depth_ == cell_depth_ + 1 ? name != "p" : name == "annotation" || name == "ruby-text") {
      skipped_depth_ = depth_;
    } else if (name == "p") {
      if (std::exchange(content_.has_paragraph, true)) text("\n");
    } else if (name == "s") {
      text(std::string(std::min<std::size_t>(count_in(of["c"]), kMaxRowBytes + 1), ' '));
    } else if (name == "tab" || name == "line-break") {
      text(name == "tab" ? "\t" : "\n");
    }
  }

  void text(std::string_view piece) override {
    if (cell_depth_ != 0 && depth_ > cell_depth_ && skipped_depth_ == 0)
      append_to_cell(content_.shown, piece);
  }

  void end(std::string_view name) override {
    const int depth = depth_--;
    if (!in_sheet_) return;
    if (skipped_depth_ != 0) {
      if (depth == skipped_depth_) skipped_depth_ = 0;
    } else if (depth == cell_depth_) {
      end_cell();
    } else if (name == "table-row" && !row_.cells.empty()) {
      ready_.push_back({row_.number, row_.copies, std::exchange(row_.cells, {})});
    } else if (depth == kSheetDepth) {
      in_sheet_ = false;
      ended_ = true;
    }
  }

  void end_cell() {
    cell_depth_ = 0;
    cell_.cell = interpret();
    if (cell_.cell.text.empty()) return;
    if (next_column_ > kMaxColumns)
      fail(ErrorCode::limit, "row {} has more than {} cells", row_.number, kMaxColumns);
    count_row_bytes(row_bytes_, cell_.cell.text.size() * cell_.copies, row_.number);
    copied_bytes_ +=
        (std::uint64_t{cell_.copies} * row_.copies - 1) * (cell_.cell.text.size() + kBytesPerCopy);
    if (copied_bytes_ > kMaxCopiedBytes)
      fail(ErrorCode::limit, "its repeated cells come to more than {} bytes", kMaxCopiedBytes);
    row_.cells.push_back(std::move(cell_));
  }

  [[nodiscard]] Cell interpret() const {
    const auto& [type, value, formula, has_paragraph, shown] = content_;
    const bool is_text = type.empty() || type == "string";
    if (formula && type.empty() && !has_paragraph)
      return faulty_cell("a formula that has never been calculated");
    // An error is stored as empty text, or by older programs as the number 0.
    if (formula && (is_text ? value.empty() : value == "0") && is_error_text(shown))
      return faulty_cell("the spreadsheet error " + shown);
    if (is_text) return {value.empty() ? shown : value};
    if (value.empty()) return {shown};
    if (type == "boolean") return boolean_cell(value);
    if (type == "date" || type == "time") return iso_cell(value, {}, false);
    const std::optional<double> number = parse_number(trim(value));
    if (!number) return faulty_cell("a damaged number");
    return {type == "float" ? number_text(*number, shown) : NumberFormat().show(*number), Cell::Type::number,
            *number};
  }

  static bool is_error_text(std::string_view shown) {
    return shown.starts_with("Err:") ||
           (shown.starts_with('#') && shown.find_first_of("0123456789") > 1 && !shown.starts_with("##"));
  }

  XmlStream xml_;
  std::size_t wanted_sheet_;
  std::size_t sheets_seen_ = 0;
  bool in_sheet_ = false;
  bool ended_ = false;
  int depth_ = 0;
  int cell_depth_ = 0;     // 0 outside a cell
  int skipped_depth_ = 0;  // of the element that is being passed over
  RowBuilder builder_;
  std::deque<StoredRow> ready_;
  StoredRow row_;
  StoredCell cell_;
  CellContent content_;
  std::uint64_t next_column_ = 0;
  std::size_t row_bytes_ = 0;
  std::uint64_t copied_bytes_ = 0;
};

class OdsBook final : public Book, XmlHandler {
 public:
  explicit OdsBook(ZipFile zip) : zip_(std::move(zip)), content_(*zip_.find(kContentPart)) {
    if (const ZipEntry* manifest = zip_.find("META-INF/manifest.xml");
        manifest != nullptr &&
        read_all(*zip_.open(*manifest, kMaxOtherXmlBytes)).find("encryption-data") != std::string::npos) {
      fail(ErrorCode::format, "it is protected by a password");
    }
    for (XmlStream xml(zip_.open(content_, kMaxSheetXmlBytes), "the workbook", *this); xml.advance();)
      continue;
    if (sheets_.empty()) fail(ErrorCode::format, "it is an OpenDocument file, but has no worksheet");
  }

  [[nodiscard]] const std::vector<Sheet>& sheets() const override { return sheets_; }
  [[nodiscard]] std::unique_ptr<RowSource> open(std::size_t sheet) const override {
    return std::make_unique<OdsRows>(zip_.open(content_, kMaxSheetXmlBytes), sheet);
  }

 private:
  void start(std::string_view name, XmlAttributes of) override {
    if (++depth_ > kSheetDepth) return;
    if (name == "style") style_ = of["name"];
    if (name == "table-properties" && of["display"] == "false" && hidden_styles_.size() < kMaxSheets)
      hidden_styles_.insert(style_);
    if (name != "table" || depth_ != kSheetDepth) return;
    add_sheet(sheets_, {.name = std::string(of["name"]),
                        .hidden = hidden_styles_.contains(of["style-name"]),
                        .bytes = content_.size});
  }
  void end(std::string_view /*name*/) override { --depth_; }

  ZipFile zip_;
  ZipEntry content_;
  std::vector<Sheet> sheets_;
  std::set<std::string, std::less<>> hidden_styles_;
  std::string style_;
  int depth_ = 0;
};

}  // namespace

bool is_ods(const ZipFile& zip) {
  return zip.find(kContentPart) != nullptr && zip.find("_rels/.rels") == nullptr;
}

std::unique_ptr<Book> open_ods(ZipFile zip) { return std::make_unique<OdsBook>(std::move(zip)); }

}  // namespace stepstore::sheet
