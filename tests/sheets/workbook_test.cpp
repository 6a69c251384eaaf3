#include <bit>
#include <catch2/catch.hpp>
#include <string>
#include <utility>
#include <vector>

#include "exchange/io/container.hpp"
#include "exchange/sheet/book.hpp"
#include "store/base/text.hpp"
#include "tests/sheets/old_workbooks.hpp"
#include "tests/sheets/workbook.hpp"
#include "tests/support/errors.hpp"
#include "tests/support/files.hpp"

namespace stepstore::sheet {
namespace workbook_test {

using Catch::Contains;
using test::biff_record;

// A line for each row of the last sheet: its number and its cells. Or the error.
std::string cells_of(const std::string& path) {
  std::vector<std::string> lines;
  const std::string error = test::error_of([&] {
    Monitor monitor;
    const auto book = open_book({.path = path}, monitor);
    const auto rows = book->open(book->sheets().size() - 1);
    for (Row row; rows->next(row);) {
      lines.push_back(std::to_string(row.number));
      for (const Cell& cell : row.cells) lines.back().append("|").append(cell.text);
    }
  });
  return error == "(no error)" ? join(lines, "\n") : error;
}

TEST_CASE("an .xlsx cell is read as its format defines it") {
  const test::Scratch scratch;
  const std::string styles = R"(<numFmts><numFmt numFmtId="164" formatCode="000"/></numFmts><cellXfs>
      <mc:AlternateContent><mc:Choice><xf/></mc:Choice><mc:Fallback><xf/></mc:Fallback></mc:AlternateContent>
      <xf numFmtId="164"/><xf numFmtId="46"/><xf numFmtId="79"/><xf numFmtId="55"/><xf numFmtId="75"/></cellXfs>)";
  const std::vector<std::pair<std::string, std::string>> cases{
      {R"(s="1"><v>7)", "007"},
      {R"(t="d"><v>2024-04-01T08:29:59.99999979)", "2024-04-01T08:30:00"},
      {R"(t="d"><v>2024-04-01T08:30:00+02:00)", "2024-04-01T06:30:00Z"},
      {R"(t="d"><v>08:29:59.99999979)", "08:30:00"},
      {R"(s="2" t="d"><v>P1DT3H30M0.000S)", "27.5"},
      {R"(s="2" t="d"><v>1900-02-19T12:00:00)", "1212"},
      {R"(s="3"><v>50.5)", "1212"},
      {R"(s="4"><v>0.5)", "12:00:00"},
      {R"(s="4"><v>45376)", "2024-03-25"},
      {R"(s="5"><v>0.25)", "06:00:00"},
      {R"(><v>8.9490200001234496E+18)", "8949020000123450000"},
      {R"(t="str"><f>A1</f><v>a_x000A__xD83D__xDE00__x005F_x0041__xD83D_)", "a\n😀_x0041__xD83D_"},
      {R"(t="b"><v>false)", "FALSE"},
  };
  for (const auto& [cell, expected] : cases) {
    const test::Workbook book{.sheets = {{"S", concat({"<row><c ", cell, "</v></c></row>"})}},
                              .styles = styles};
    CHECK(cells_of(book.write(scratch.path("a.xlsx"))) == "1|" + expected);
  }
  const test::Workbook merged{
      .sheets = {{"S",
                  "<row><c><v>1</v></c></row><row><c r=\"B2\"><v>2</v></c></row>"
                  "<mergeCells count=\"1\"><mergeCell\nref=\"A1:A2\"/></mergeCells>"}}};
  CHECK(cells_of(merged.write(scratch.path("a.xlsx"))) == "1|1\n2|1|2");
}

TEST_CASE("an .ods cell has its value, and the digits and words that were shown") {
  const test::Scratch scratch;
  const auto read = [&](std::string_view rows) {
    return cells_of(
        test::write_ods(scratch.path("a.ods"), concat({"<table name=\"a\"/><table>", rows, "</table>"})));
  };
  const std::vector<std::pair<std::string, std::string>> cases{
      {R"(value-type="float" value="7"><p>SN-007</p>)", "SN-007"},
      {R"(value-type="float" value="-1364.5"><p>-1.365 ft</p>)", "-1364.5 ft"},
      {R"(value-type="float" value="1234"><p>1.234</p>)", "1234"},
      {R"(value-type="float" value="123456789012"><p>1.23E+11</p>)", "123456789012"},
      {R"(value-type="date" date-value="2024-03-04"><p>04/03/24</p>)", "2024-03-04"},
      {R"(value-type="time" time-value="PT1212H30M00S">)", "1212.5"},
      {R"(value-type="boolean" boolean-value="false"><p>FALSCH</p>)", "FALSE"},
      {R"(><annotation><p>no</p></annotation> <p>a<s c="2"/><span>b</span></p><p>c</p>)", "a  b\nc"},
      {R"(formula="=1/0" value-type="float" value="0"><p>#DIV/0!</p>)", "the spreadsheet error #DIV/0!"},
      {R"(formula="=A1">)", "a formula that has never been calculated"},
  };
  for (const auto& [cell, expected] : cases)
    CHECK(read(concat({"<table-row><table-cell ", cell, "</table-cell></table-row>"})) == "1|" + expected);
  CHECK(read(R"(<table-row number-rows-repeated="3"/>
      <table-row><table-cell number-rows-spanned="2"><p>m</p></table-cell></table-row>
      <table-row number-rows-repeated="2"><covered-table-cell/>
        <table-cell number-columns-repeated="2"><p>x</p></table-cell></table-row>)") ==
        "4|m\n5|m|x|x\n6||x|x");
  CHECK_THAT(read(R"(<table-row number-rows-repeated="999999"><table-cell number-columns-repeated="999">
                     <p>x</p></table-cell></table-row>)"),
             Contains("its repeated cells come to more than"));
}

TEST_CASE("an .xls workbook gives formats, formulas and strings that run over records") {
  using namespace std::string_literals;
  const test::Scratch scratch;
  const auto bytes = test::little_endian_bytes;
  const auto cell = [&](unsigned type, unsigned row, unsigned column, unsigned style,
                        const std::string& value) {
    return biff_record(type, bytes(row, 2) + bytes(column, 2) + bytes(style, 2) + value);
  };
  const std::string globals =
      biff_record(0x41E, bytes(164, 2) + "\3\0\0"s + "000") + biff_record(0xE0, bytes(0, 4)) +
      biff_record(0xE0, bytes(164 << 16, 4)) + biff_record(0xE0, bytes(22 << 16, 4)) +
      biff_record(0xFC, bytes(1, 4) + bytes(1, 4) + "\2\0\0\xD8"s) + biff_record(0x3C, "\1\x2F\x04");
  const std::string sheet =
      cell(0xBD, 1, 1, 1, bytes(7 << 2 | 2, 4) + bytes(0, 2) + bytes(125 << 2 | 3, 4) + bytes(2, 2)) +
      cell(0xFD, 0, 0, 0, bytes(0, 4)) +
      cell(0x203, 0, 1, 2, bytes(std::bit_cast<std::uint64_t>(45376.5), 8)) +
      cell(0x06, 2, 0, 0, "\0\0\0\0\0\0\xFF\xFF"s) + biff_record(0x207, "\2\0\0ok"s) +
      cell(0x06, 2, 1, 0, "\2\0\7\0\0\0\xFF\xFF"s) + cell(0x205, 2, 2, 0, "\1\0"s) +
      biff_record(0xE5, bytes(1, 2) + bytes(0, 2) + bytes(1, 2) + bytes(0, 4));
  const std::string file = test::xls_bytes(globals, sheet);
  CHECK(cells_of(scratch.write("a.xls", file)) ==
        "1|ØЯ|2024-03-25T12:00:00\n2|ØЯ|007|1.25\n3|ok|the spreadsheet error #DIV/0!|TRUE");
  CHECK_THAT(cells_of(scratch.write("a.xls", file.substr(0, 3000))), Contains("damaged or incomplete"));
  CHECK_THAT(cells_of(scratch.write("a.xls", test::xls_bytes(biff_record(0x2F, ""), ""))),
             Contains("password"));
}

TEST_CASE("Zip64 is unpacked, and so is gzip with other bytes after it") {
  for (const char* name : {"zip64.zip", "two-members.gz"})
    CHECK(read_all(*open_content(test::project_file(concat({"tests/fuzz/seeds/container/", name})))) ==
          "ISO-10303-21;\n");
}

}  // namespace workbook_test
}  // namespace stepstore::sheet
