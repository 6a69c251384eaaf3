#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "exchange/sheet/request.hpp"
#include "exchange/sheet/rows.hpp"
#include "store/base/monitor.hpp"

namespace stepstore::sheet {

inline constexpr std::uint64_t kMaxRowsAboveHeader = 100;

// Where the values of a field come from: a column, a constant, or nowhere.
struct Source {
  std::optional<std::size_t> column;
  const Binding* constant = nullptr;     // in the request
  std::vector<std::size_t> joined = {};  // the columns after the first
};

// Where in a book the table is.
struct Layout {
  std::size_t sheet = 0;
  std::uint64_t rows_before_data = 0;
  std::vector<std::string> headers;
  std::vector<Source> sources;  // by field
};

// The error of a file that lacks a column, with what it takes to guess which was meant.
class MissingColumns : public Error {
 public:
  struct Sample {
    Layout layout;  // of the likeliest header
    std::vector<Row> rows;
    std::string sheet;  // if a workbook has several
  };

  MissingColumns(const Error& error, std::shared_ptr<const Sample> sample)
      : Error(error), sample_(std::move(sample)) {}
  [[nodiscard]] const Sample& sample() const { return *sample_; }

 private:
  std::shared_ptr<const Sample> sample_;
};

// "Host Part", "host_part" and "HostPart" are one header.
std::string header_key(std::string_view header);
// Those that have a header.
std::vector<std::size_t> unread_columns(const Layout& layout);
// An empty mark makes no comments, and #N/A is none.
bool is_comment(const Row& row, std::string_view mark);

// Takes the first sheet with every column that is needed, and in it the row that names the most fields.
// Tells `monitor` which columns and which other such sheets stay unread.
Layout find_layout(const Book& book, const Request& request, std::span<const Field> fields, Monitor& monitor);

}  // namespace stepstore::sheet
