#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <vector>

namespace stepstore::sheet {

// What is wrong with the rows of one import. They may be added in any order, and are told in the file's.
class Problems {
 public:
  // Of later rows only the numbers are kept.
  static constexpr std::size_t kMaxExplained = 100;

  // One number for a row of one of several files, which are counted from 0.
  static std::uint64_t row_in_file(std::size_t file, std::uint64_t row) {
    return std::uint64_t{file} << kRowBits | row;
  }
  void set_files(const std::vector<std::string>& paths) { paths_ = paths; }
  [[nodiscard]] std::string row_name(std::uint64_t row) const { return "row " + number_of(row); }

  // `column` is empty when the fault is the whole row's.
  void add(std::uint64_t row, std::string_view column, std::string_view cause);

  [[nodiscard]] bool empty() const { return rows_.empty(); }
  [[nodiscard]] std::size_t row_count() const { return sorted_rows().size(); }
  // "row 3, column "from": ..." for each fault, and a last line for the rows not explained.
  [[nodiscard]] std::vector<std::string> lines(std::size_t max_row_numbers) const;

 private:
  static constexpr int kRowBits = 44;

  [[nodiscard]] std::string number_of(std::uint64_t row) const;
  [[nodiscard]] std::vector<std::uint64_t> sorted_rows() const;

  std::vector<std::string> paths_;
  std::map<std::uint64_t, std::vector<std::string>> explained_;
  std::vector<std::uint64_t> rows_;
};

}  // namespace stepstore::sheet
