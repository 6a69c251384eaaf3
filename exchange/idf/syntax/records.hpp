#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "stepstore/error.hpp"
#include "store/base/monitor.hpp"

// The text layer of IDF: one record a line, in sections that run from .NAME to .END_NAME.
namespace stepstore::idf {

struct File {
  std::string_view name;  // for messages
  std::string_view text;  // UTF-8
};

// Its fields point into the text that it was read from.
struct Record {
  std::string_view file;
  std::size_t line = 0;
  std::vector<std::string_view> fields;

  // `text`, after the file and the line.
  [[nodiscard]] std::string located(std::string_view text) const;
  [[noreturn]] void refuse(const std::string& cause, std::string hint = {}) const;
  // `layout` names the fields for the message.
  void expect_fields(std::size_t least, std::size_t most, std::string_view layout) const;
  [[nodiscard]] double number(std::size_t field, std::string_view what) const;
  // The position of the field among `words`, in any case.
  [[nodiscard]] std::size_t choice(std::size_t field, std::string_view what,
                                   const std::vector<std::string>& words) const;
};

// Runs `work`, and refuses the record with any error that it throws.
template <typename Work>
void blame_on(const Record& record, Work work) {
  try {
    work();
  } catch (const Error& error) {
    record.refuse(error.what());
  }
}

struct Section {
  std::string name;  // in upper case, without the dot
  Record opening;
  std::vector<Record> records;

  // Refuses a section that ends before that record.
  [[nodiscard]] const Record& at(std::size_t position, std::string_view what) const;
  void report_as_unknown(Monitor& monitor) const;
};

class SectionReader {
 public:
  // The file's name and text must outlive the sections.
  explicit SectionReader(const File& file) : file_(file.name), rest_(file.text) {}

  // Null at the end of the text.
  std::optional<Section> next();

 private:
  std::optional<Record> next_record();

  std::string_view file_;
  std::string_view rest_;
  std::size_t line_ = 0;
};

}  // namespace stepstore::idf
