#include "exchange/sheet/csv.hpp"

#include <algorithm>
#include <array>

#include "exchange/io/encoding.hpp"
#include "store/base/fail.hpp"
#include "store/base/files.hpp"
#include "store/base/text.hpp"

namespace stepstore::sheet {
namespace {

constexpr int kEnd = -1;

// RFC 4180, and what people write beside it: any line end, spaces around quotes, and a quote inside a cell
// that does not start with one.
class CsvRows final : public RowSource {
 public:
  CsvRows(const std::string& path, const std::string& encoding, char separator)
      : file_(path), text_(file_, encoding), separator_(separator) {}

  bool next(Row& row) override {
    if (peek() == kEnd) return false;
    row.number = ++number_;
    row.fault.clear();
    row_bytes_ = 0;
    std::size_t count = 0;
    do {
      if (count == kMaxColumns) fail(ErrorCode::limit, "row {} has more than {} cells", number_, kMaxColumns);
      if (count == row.cells.size()) row.cells.emplace_back();
      read_cell(row.cells[count++].text, row);
    } while (skip(separator_));
    row.cells.resize(count);
    skip('\r');
    skip('\n');
    return true;
  }

  [[nodiscard]] std::uint64_t bytes_read() const override { return file_.offset(); }

 private:
  int peek() {
    if (rest_.empty()) rest_ = {buffer_.data(), text_.read(buffer_.data(), buffer_.size())};
    return rest_.empty() ? kEnd : static_cast<unsigned char>(rest_.front());
  }

  bool skip(char expected) {
    if (peek() != expected) return false;
    rest_.remove_prefix(1);
    return true;
  }

  template <typename Stop>
  void append_until(std::string& cell, Stop stop) {
    while (peek() != kEnd) {
      const auto length = static_cast<std::size_t>(std::ranges::find_if(rest_, stop) - rest_.begin());
      cell.append(rest_.data(), length);
      rest_.remove_prefix(length);
      row_bytes_ += length + 1;
      if (row_bytes_ > kMaxRowBytes) {
        fail(ErrorCode::limit, "row {} has more than {} bytes; is a closing quote missing?", number_,
             kMaxRowBytes);
      }
      if (!rest_.empty()) return;
    }
  }

  void read_cell(std::string& cell, Row& row) {
    const auto ends_cell = [this](char c) { return c == separator_ || c == '\n' || c == '\r'; };
    cell.clear();
    while (separator_ != ' ' && skip(' ')) continue;
    if (!skip('"')) return append_until(cell, ends_cell);
    read_quoted(cell);
    const std::size_t quoted = cell.size();
    append_until(cell, ends_cell);
    if (!trim(std::string_view(cell).substr(quoted)).empty()) {
      row.fault = "text follows a closing quote; a quote inside quotes must be doubled";
    }
  }

  void read_quoted(std::string& cell) {
    for (;;) {
      append_until(cell, [](char c) { return c == '"' || c == '\r'; });
      if (skip('\r')) {
        skip('\n');
        cell += '\n';
      } else if (!skip('"')) {
        fail(ErrorCode::format, "row {} opens a quote that is never closed", number_);
      } else if (skip('"')) {
        cell += '"';
      } else {
        return;
      }
    }
  }

  InputFile file_;
  Utf8Source text_;
  char separator_;
  std::array<char, 1 << 16> buffer_{};
  std::string_view rest_;
  std::uint64_t number_ = 0;
  std::size_t row_bytes_ = 0;
};

// Excel's `sep=;`, which it quotes or pads with separators when it saves the file again.
std::string separators_of(const std::string& path, const std::string& encoding) {
  InputFile file(path);
  std::string head(6, '\0');
  head.resize(Utf8Source(file, encoding).read(head.data(), head.size()));
  const std::string line = ascii_lower(head.substr(head.starts_with('"') ? 1 : 0));
  const bool stated = line.size() > 4 && line.starts_with("sep=") && is_ascii(line) &&
                      std::string_view("\r\n\"").find(line[4]) == std::string_view::npos && line[4] != '\0';
  return stated ? line.substr(4, 1) : ",;\t|";
}

class CsvBook final : public Book {
 public:
  CsvBook(std::string path, std::string encoding) : path_(std::move(path)), encoding_(std::move(encoding)) {
    const std::uint64_t bytes = InputFile(path_).size();
    for (const char separator : separators_of(path_, encoding_)) {
      sheets_.push_back({.separator = separator, .bytes = bytes});
    }
  }

  [[nodiscard]] const std::vector<Sheet>& sheets() const override { return sheets_; }
  [[nodiscard]] std::unique_ptr<RowSource> open(std::size_t sheet) const override {
    return std::make_unique<CsvRows>(path_, encoding_, sheets_[sheet].separator);
  }

 private:
  std::string path_;
  std::string encoding_;
  std::vector<Sheet> sheets_;
};

}  // namespace

std::unique_ptr<Book> open_csv(const std::string& path, const std::string& encoding) {
  return std::make_unique<CsvBook>(path, encoding);
}

}  // namespace stepstore::sheet
