#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>

#include "tests/sheets/zip_writer.hpp"

// Writers of the two kinds of workbook that are not .xlsx.
namespace stepstore::test {

// `tables` is the XML inside office:spreadsheet. Returns `path`.
inline std::string write_ods(const std::string& path, std::string_view tables, std::string_view styles = "") {
  return write_zip(path, {{"content.xml", std::string("<o:document-content><o:automatic-styles>")
                                              .append(styles)
                                              .append("</o:automatic-styles><o:body><o:spreadsheet>")
                                              .append(tables)
                                              .append("</o:spreadsheet></o:body></o:document-content>")}});
}

inline std::string little_endian_bytes(std::uint64_t number, std::size_t size) {
  std::string bytes;
  for (; bytes.size() < size; number >>= 8) bytes += static_cast<char>(number & 0xFF);
  return bytes;
}

inline std::string biff_record(unsigned type, const std::string& fields) {
  return little_endian_bytes(type, 2) + little_endian_bytes(fields.size(), 2) + fields;
}

// An .xls file with one sheet, from the records of its globals and of that sheet. Both are cut to fit one
// sector of the allocation table.
inline std::string xls_bytes(const std::string& globals, const std::string& sheet) {
  constexpr std::size_t kSector = 512;
  constexpr std::uint64_t kEnd = 0xFFFF'FFFE;
  const auto word = [](std::uint64_t number) { return little_endian_bytes(number, 4); };
  const std::string bof = biff_record(0x809, little_endian_bytes(0x600, 16));
  const std::string eof = biff_record(0x0A, "");
  const auto head = [&](std::size_t start) {
    return bof + globals + biff_record(0x85, word(start) + std::string("\0\0\1\0S", 5)) + eof;
  };
  std::string stream = head(head(0).size()) + bof + sheet + eof;
  stream.resize(126 * kSector);

  std::string header = "\xD0\xCF\x11\xE0\xA1\xB1\x1A\xE1";
  header.resize(kSector);
  header[30] = 9;
  header.replace(44, 8, word(1) + word(1));
  std::string table = word(kEnd) + word(kEnd);
  for (std::uint64_t sector = 2; sector < 128; ++sector) table += word(sector == 127 ? kEnd : sector + 1);
  std::string directory(kSector, '\0');
  directory.replace(76, 4, word(1));
  directory.replace(128, 7, std::string("B\0o\0o\0k", 7));
  directory[128 + 64] = 10;
  directory.replace(128 + 68, 8, word(kEnd) + word(kEnd));
  directory.replace(128 + 116, 8, word(2) + word(stream.size()));
  return header + table + directory + stream;
}

}  // namespace stepstore::test
