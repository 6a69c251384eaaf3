#include "exchange/idf/syntax/header.hpp"

#include "exchange/io/sniffing.hpp"
#include "store/base/fail.hpp"
#include "store/base/text.hpp"

namespace stepstore::idf {

void refuse_version_4(std::string_view name, std::string_view head) {
  const std::string ascii = ascii_upper(ascii_lines(head));
  std::size_t line = 0;
  for (const std::string_view padded : split(ascii, '\n')) {
    ++line;
    if (trim(padded).starts_with("ISO-10303-21")) return;
    if (!trim(padded).starts_with("IDF_HEADER")) continue;
    Record{name, line}.refuse("IDF 4.0 is not read, only 2.0 and 3.0", "export the board as IDF 3.0");
  }
}

std::optional<FileKind> sniff(std::string_view head) {
  const std::string ascii = ascii_upper(ascii_lines(head));
  bool in_header = false;
  for (const std::string_view padded : split(ascii, '\n')) {
    const std::string_view line = trim(padded);
    if (line.empty() || line.starts_with('#')) continue;
    if (in_header) return line.starts_with("LIBRARY_FILE") ? FileKind::library : FileKind::board;
    if (!line.starts_with(".HEADER")) return std::nullopt;
    in_header = true;
  }
  return in_header ? std::optional(FileKind::board) : std::nullopt;
}

Header read_header(SectionReader& sections, const File& file, FileKind wanted) {
  std::optional<Section> section = sections.next();
  if (!section || section->name != "HEADER")
    fail(ErrorCode::format, "{} does not begin with an IDF .HEADER", file.name);
  const Record& record = section->at(0, "the file's type");
  if (record.fields.size() < 2) record.expect_fields(2, 2, "the file's type and version");
  const bool is_library = record.choice(0, "file type", {"LIBRARY_FILE", "BOARD_FILE", "PANEL_FILE"}) == 0;
  if (is_library != (wanted == FileKind::library)) {
    record.refuse(
        is_library ? "this is a library file, not a board" : "this is a board file, not a library",
        R"(import the board, and name its library if that is not beside it: import "a.emn" with library = "b.emp")");
  }
  const double version = record.number(1, "the version");
  if (version != 2 && version != 3)
    record.refuse(fmt::format("IDF {} is not read, only 2.0 and 3.0", record.fields[1]));
  return {std::move(*section), version == 2};
}

}  // namespace stepstore::idf
