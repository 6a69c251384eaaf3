#include "exchange/sheet/xls.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <map>
#include <optional>
#include <tuple>
#include <utility>
#include <vector>

#include "exchange/io/compound_file.hpp"
#include "exchange/sheet/workbook_cells.hpp"
#include "exchange/sheet/xls_records.hpp"
#include "store/base/fail.hpp"
#include "store/base/files.hpp"
#include "store/base/text.hpp"

namespace stepstore::sheet {
namespace biff {

constexpr std::uint64_t kMaxFileBytes = 128 << 20;
constexpr std::size_t kMaxCells = 1 << 22;
constexpr std::uint64_t kVersion5 = 0x0500;
constexpr std::uint64_t kVersion8 = 0x0600;

// The types of records, under the names that the format gives them.
enum : unsigned {
  kFormula = 0x0006,
  kEof = 0x000A,
  kDate1904 = 0x0022,
  kFilePass = 0x002F,
  kCodePage = 0x0042,
  kBoundSheet = 0x0085,
  kMulRk = 0x00BD,
  kRString = 0x00D6,
  kXf = 0x00E0,
  kMergeCells = 0x00E5,
  kSst = 0x00FC,
  kLabelSst = 0x00FD,
  kNumber = 0x0203,
  kLabel = 0x0204,
  kBoolErr = 0x0205,
  kString = 0x0207,
  kRk = 0x027E,
  kFormat = 0x041E,
  kBof = 0x0809,
};

constexpr auto kCellRecords =
    std::to_array<unsigned>({kFormula, kMulRk, kRString, kLabelSst, kNumber, kLabel, kBoolErr, kRk});

struct StoredCell {
  enum class Type : std::uint8_t { number, string, boolean, error, uncalculated };

  std::uint16_t row = 0;
  std::uint16_t column = 0;
  std::uint16_t style = 0;
  Type type = Type::number;
  std::uint64_t value = 0;  // the bits of a double, the number of a string, or a code
};

struct StoredSheet {
  std::vector<StoredCell> cells;  // by row and column
  std::vector<MergedCells> merged;
};

// A number in 30 bits: a whole one or the upper bits of a double, and perhaps in hundredths.
std::uint64_t unpack_rk(std::uint64_t rk) {
  const double number = (rk & 2) != 0 ? static_cast<double>(static_cast<std::int32_t>(rk) >> 2)
                                      : std::bit_cast<double>((rk & ~std::uint64_t{3}) << 32);
  return std::bit_cast<std::uint64_t>((rk & 1) != 0 ? number / 100 : number);
}

std::string_view error_name(std::uint64_t code) {
  constexpr auto kNames = std::to_array<std::pair<std::uint64_t, std::string_view>>({{0x00, "#NULL!"},
                                                                                     {0x07, "#DIV/0!"},
                                                                                     {0x0F, "#VALUE!"},
                                                                                     {0x17, "#REF!"},
                                                                                     {0x1D, "#NAME?"},
                                                                                     {0x24, "#NUM!"}});
  const auto* found = std::ranges::find_if(kNames, [&](const auto& name) { return name.first == code; });
  return found == kNames.end() ? "#N/A" : found->second;
}

std::string code_page_name(std::uint64_t number) {
  if (number == 10'000 || number == 32'768) return "macintosh";
  return fmt::format("CP{}", number == 32'769 || number == 367 ? 1252 : number);
}

class Rows final : public RowSource {
 public:
  Rows(const StoredSheet& sheet, const WorkbookTables& tables)
      : cells_(sheet.cells), tables_(tables), builder_(sheet.merged) {}

  bool next(Row& row) override {
    if (next_ == cells_.size()) return false;
    const std::uint16_t number = cells_[next_].row;
    builder_.start(row, number + 1U);
    for (; next_ < cells_.size() && cells_[next_].row == number; ++next_)
      builder_.place(row, cells_[next_].column, interpret(cells_[next_]));
    builder_.finish(row);
    return true;
  }

  [[nodiscard]] std::uint64_t bytes_read() const override { return next_ * sizeof(StoredCell); }

 private:
  [[nodiscard]] Cell interpret(const StoredCell& cell) const {
    switch (cell.type) {
      case StoredCell::Type::number:
        return number_cell(std::bit_cast<double>(cell.value), tables_.format(cell.style),
                           tables_.dates_from_1904);
      case StoredCell::Type::string:
        return tables_.string(cell.value);
      case StoredCell::Type::boolean:
        return boolean_cell(cell.value == 0 ? "0" : "1");
      case StoredCell::Type::error:
        return faulty_cell(concat({"the spreadsheet error ", error_name(cell.value)}));
      default:
        return faulty_cell("a formula that has never been calculated");
    }
  }

  const std::vector<StoredCell>& cells_;
  const WorkbookTables& tables_;
  RowBuilder builder_;
  std::size_t next_ = 0;
};

class Workbook final : public Book {
 public:
  explicit Workbook(std::string_view stream) {
    const std::vector<std::size_t> starts = read_globals(BiffRecords(stream, ""));
    if (sheets_.empty()) fail(ErrorCode::format, "it has no worksheet");
    stored_.reserve(starts.size());
    for (const std::size_t start : starts) {
      // A sheet ends before the next starts, so that no byte is read twice.
      std::size_t end = stream.size();
      for (const std::size_t other : starts) end = other > start ? std::min(end, other) : end;
      if (start >= end || std::ranges::count(starts, start) > 1)
        fail(ErrorCode::format, "it is damaged or incomplete");
      stored_.push_back(read_sheet(BiffRecords(stream.substr(start, end - start), code_page_)));
      sheets_[stored_.size() - 1].bytes = stored_.back().cells.size() * sizeof(StoredCell);
    }
  }

  [[nodiscard]] const std::vector<Sheet>& sheets() const override { return sheets_; }
  [[nodiscard]] std::unique_ptr<RowSource> open(std::size_t sheet) const override {
    return std::make_unique<Rows>(stored_[sheet], tables_);
  }

 private:
  // Returns where each worksheet starts.
  std::vector<std::size_t> read_globals(BiffRecords in) {
    const std::uint64_t version = in.next() == kBof ? in.integer(2) : 0;
    if (version != kVersion5 && version != kVersion8)
      throw Error(ErrorCode::format, "it is no workbook of Excel 95 or later", "save it as .xlsx or CSV");
    if (version == kVersion5) in.set_code_page(code_page_ = "CP1252");
    std::map<std::uint64_t, NumberFormat> custom;
    std::vector<std::size_t> starts;
    for (unsigned type = in.next(); type != kEof; type = in.next()) {
      if (type == kFilePass) fail(ErrorCode::format, "it is protected by a password");
      if (type == kDate1904) tables_.dates_from_1904 = in.integer(2) != 0;
      if (type == kCodePage && version == kVersion5)
        in.set_code_page(code_page_ = code_page_name(in.integer(2)));
      if (type == kSst) read_shared_strings(in);
      if (type == kBoundSheet) list_sheet(in, starts);
      if (type == kFormat) {
        const std::uint64_t id = in.integer(2);
        custom[id] = NumberFormat(in.text(version == kVersion5 ? 1 : 2));
      }
      if (type == kXf) {
        in.skip(2);
        const auto id = static_cast<unsigned>(in.integer(2));
        tables_.add_style(custom.contains(id) ? custom[id] : NumberFormat::built_in(id));
      }
    }
    for (Sheet& sheet : sheets_) sheet.dates_from_1904 = tables_.dates_from_1904;
    return starts;
  }

  void read_shared_strings(BiffRecords& in) {
    in.skip(4);
    for (std::uint64_t left = in.integer(4); left > 0 && !in.at_end_of_record(); --left) add_string(in);
  }

  std::uint32_t add_string(BiffRecords& in) {
    return tables_.add_string(replace_all(in.text(2), "\r\n", "\n"));
  }

  void list_sheet(BiffRecords& in, std::vector<std::size_t>& starts) {
    const std::size_t start = in.integer(4);
    const bool hidden = (in.integer(1) & 3) != 0;
    if (in.integer(1) != 0) return;  // a chart, or macros
    add_sheet(sheets_, {.name = in.text(1), .hidden = hidden});
    starts.push_back(start);
  }

  // A chart on the sheet has its own BOF and EOF, and cells of its own between them.
  StoredSheet read_sheet(BiffRecords in) {
    StoredSheet sheet;
    if (in.next() != kBof) fail(ErrorCode::format, "it is damaged: a sheet is not where the workbook says");
    for (int depth = 1; depth > 0;) {
      const unsigned type = in.next();
      depth += type == kBof ? 1 : type == kEof ? -1 : 0;
      if (depth != 1) continue;
      if (type == kMergeCells) read_merges(in, sheet.merged);
      if (std::ranges::count(kCellRecords, type) > 0) read_cells(type, in, sheet.cells);
      if (type == kString && !sheet.cells.empty() &&
          sheet.cells.back().type == StoredCell::Type::uncalculated) {
        sheet.cells.back().type = StoredCell::Type::string;
        sheet.cells.back().value = add_string(in);
      }
    }
    std::ranges::stable_sort(sheet.cells, {},
                             [](const StoredCell& cell) { return std::pair(cell.row, cell.column); });
    return sheet;
  }

  static void read_merges(BiffRecords& in, std::vector<MergedCells>& merged) {
    for (std::uint64_t left = in.integer(2); left > 0; --left) {
      const std::uint64_t first_row = in.integer(2) + 1;
      const std::uint64_t last_row = in.integer(2) + 1;
      add_merge(merged, {first_row, last_row, in.integer(2)});
      in.skip(2);
    }
  }

  // A MulRk holds a run of cells, and then the number of its last column.
  void read_cells(unsigned type, BiffRecords& in, std::vector<StoredCell>& cells) {
    const auto row = static_cast<std::uint16_t>(in.integer(2));
    std::uint64_t column = in.integer(2);
    do {
      if (column >= kMaxColumns)
        fail(ErrorCode::limit, "row {} has more than {} cells", row + 1, kMaxColumns);
      if (++cell_count_ > kMaxCells) fail(ErrorCode::limit, "it has more than {} cells", kMaxCells);
      StoredCell& cell = cells.emplace_back(
          StoredCell{row, static_cast<std::uint16_t>(column++), static_cast<std::uint16_t>(in.integer(2))});
      std::tie(cell.type, cell.value) = read_value(type, in);
    } while (type == kMulRk && in.bytes_left() > 2);
  }

  std::pair<StoredCell::Type, std::uint64_t> read_value(unsigned type, BiffRecords& in) {
    using Type = StoredCell::Type;
    if (type == kRk || type == kMulRk) return {Type::number, unpack_rk(in.integer(4))};
    if (type == kLabelSst) return {Type::string, in.integer(4)};
    if (type == kLabel || type == kRString) return {Type::string, add_string(in)};
    if (type == kBoolErr) {
      const std::uint64_t code = in.integer(1);
      return {in.integer(1) == 0 ? Type::boolean : Type::error, code};
    }
    const std::uint64_t bits = in.integer(8);
    if (type == kNumber || bits >> 48 != 0xFFFF) return {Type::number, bits};
    // The first byte of any other result of a formula is its type. Text follows in a String record.
    constexpr std::array kResults{Type::uncalculated, Type::boolean, Type::error, Type::string};
    const Type result = kResults[bits & 3];
    return {result, result == Type::string ? tables_.add_string("") : bits >> 16 & 0xFF};
  }

  WorkbookTables tables_;
  std::string code_page_;
  std::vector<Sheet> sheets_;
  std::vector<StoredSheet> stored_;
  std::size_t cell_count_ = 0;
};

std::string workbook_stream(const std::string& path) {
  const std::string file = read_file(path, kMaxFileBytes);
  for (const std::string_view name : {"Workbook", "Book"}) {
    if (std::optional<std::string> stream = read_compound_stream(file, name)) return std::move(*stream);
  }
  throw Error(ErrorCode::format, "it is a workbook with a password, or some other Office document",
              "save the table as .xlsx or CSV, without a password");
}

}  // namespace biff

std::unique_ptr<Book> open_xls(const std::string& path) {
  return std::make_unique<biff::Workbook>(biff::workbook_stream(path));
}

}  // namespace stepstore::sheet
