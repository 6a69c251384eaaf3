#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>

namespace stepstore::sheet {

// Reads the stream of an .xls workbook: records, each a type, a length and fields. Fields that do not fit run
// on in CONTINUE records, which this class hides. Reading past the end of a record throws.
class BiffRecords {
 public:
  // `code_page` is that of the strings, or empty for the Unicode strings of BIFF8.
  BiffRecords(std::string_view stream, std::string code_page);

  // Moves to the next record, and returns its type.
  unsigned next();
  void set_code_page(std::string code_page);

  [[nodiscard]] bool at_end_of_record();
  // Of the record, without its continuations.
  [[nodiscard]] std::size_t bytes_left() const { return fields_.size(); }
  void skip(std::size_t bytes);
  std::uint64_t integer(std::size_t bytes);
  // A string that starts with its length, which has `length_bytes`. In UTF-8.
  std::string text(std::size_t length_bytes);

 private:
  std::string_view take(std::size_t max_bytes);

  std::string_view rest_;
  std::string_view fields_;
  std::string code_page_;
};

}  // namespace stepstore::sheet
