#pragma once

#include <cstdint>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "exchange/sheet/rows.hpp"
#include "store/base/monitor.hpp"

namespace stepstore::sheet {

// What is read as it stands, but may not be what the owner of the file meant. Each sort gets one notice.
class Oddities {
 public:
  // `headers` must outlive it.
  Oddities(const std::vector<std::string>& headers, bool is_workbook, bool reads_comments, Monitor& monitor)
      : headers_(headers), is_workbook_(is_workbook), reads_comments_(reads_comments), monitor_(monitor) {}

  // Takes each row that holds data.
  void see_row(const Row& row);
  void see_text(std::uint64_t row, std::string_view header, std::string_view text);
  void see_partial_date(std::uint64_t row, std::string_view header, std::string_view text);
  void see_error_value(std::uint64_t row, std::string_view header);
  // After the last row.
  void finish();

 private:
  const std::vector<std::string>& headers_;
  bool is_workbook_;
  bool reads_comments_;
  Monitor& monitor_;
  std::set<std::size_t> headless_columns_;  // those that hold data
  std::uint64_t short_rows_ = 0;
  bool last_row_short_ = false;
  std::string last_label_;  // the first filled cell of the last row
  std::uint64_t commented_rows_ = 0;
  std::uint64_t first_commented_row_ = 0;
  bool told_of_rounding_ = false;
  bool told_of_partial_date_ = false;
  bool told_of_error_value_ = false;
};

}  // namespace stepstore::sheet
