#include "exchange/sheet/table.hpp"

#include <catch2/catch.hpp>

#include "exchange/sheet/number_format.hpp"
#include "store/base/text.hpp"
#include "tests/sheets/encoded.hpp"
#include "tests/sheets/workbook.hpp"
#include "tests/support/errors.hpp"
#include "tests/support/files.hpp"

namespace stepstore::sheet {
namespace {

using Catch::Contains;
using namespace std::string_literals;
using Cases = std::vector<std::pair<std::string, std::string>>;

constexpr auto kFields = std::to_array<Field>({
    {"id", Field::Type::text, Field::Need::value},
    {"host_part"},
    {"at", Field::Type::instant},
    {"to", Field::Type::end},
    {"value", Field::Type::meter},
    {"altitude", Field::Type::length},
    {"latitude", Field::Type::latitude},
    {"longitude", Field::Type::longitude},
});

struct Notices final : Monitor {
  void notice(std::string_view text) override { lines.push_back("notice: " + std::string(text)); }
  std::vector<std::string> lines;
};

std::string shown(const Table& table, std::size_t field) {
  if (const auto instant = table.instant(field)) return *instant == kForever ? "open" : describe(*instant);
  if (const auto quantity = table.quantity(field))
    return fmt::format("{:.8g}{}", quantity->value, quantity->unit);
  return std::string(table.text(field));
}

// A line for each row, problem and notice; or the error.
std::string read_path(Request request, const std::string& path) {
  request.path = path;
  std::vector<std::string> lines;
  Problems problems;
  Notices notices;
  const std::string error = test::error_of([&] {
    for (Table table(request, kFields, problems, notices); table.next();) {
      std::vector<std::string> values;
      for (std::size_t field = 0; field < kFields.size(); ++field) {
        if (table.has(field)) values.push_back(shown(table, field));
      }
      lines.push_back(join(values, "|"));
    }
  });
  for (const auto& more : {problems.lines(3), notices.lines})
    lines.insert(lines.end(), more.begin(), more.end());
  return error == "(no error)" ? join(lines, "\n") : "error: " + error;
}

std::string read(const std::string& bytes, const Request& request = {}) {
  const test::Scratch scratch;
  return read_path(request, scratch.write("table.csv", bytes));
}

std::string read(const test::Workbook& book, const Request& request = {}) {
  const test::Scratch scratch;
  return read_path(request, book.write(scratch.path("table.xlsx")));
}

// One cell under one header, in a file with tabs.
void check_cells(const std::string& header, const Cases& cases, const Request& request = {}) {
  for (const auto& [cell, expected] : cases) {
    const std::string result = read(fmt::format("id\t{}\nx\t{}\n", header, cell), request);
    CAPTURE(cell);
    if (expected.starts_with("is ")) {
      CHECK_THAT(result, Catch::StartsWith("row 2, column") && Contains(expected));
    } else {
      CHECK(result == "x|" + expected);
    }
  }
}

TEST_CASE("every way to save one table reads the same") {
  const std::string clean = "id,host_part\n007,Rig Å\nNA,b c\n";
  const std::string saved = GENERATE_REF(
      as<std::string>(), clean, replace_all(clean, ",", ";"), replace_all(clean, ",", "\t"),
      replace_all(clean, ",", "|"), "sep=^\r\n" + replace_all(clean, ",", "^"),
      "\"sep=;\"\n" + replace_all(clean, ",", ";"), "\xEF\xBB\xBF" + clean, test::encoded(clean, "UTF-16"),
      test::encoded(clean, "UTF-16BE"), replace_all(clean, "\n", "\r\n"), replace_all(clean, "\n", "\r"),
      replace_all(clean, "\n", "\r\r\n"), clean.substr(0, clean.size() - 1), clean + "\x1A",
      "```csv\n" + clean + "```\n", "| id | host_part |\n|:--|---|\n| 007 | Rig Å |\n| NA | b c |\n",
      "Log, 2024\n\n# by \"us\"\n" + clean, ",,,\n,id,,host_part,\n,007,,Rig Å,\n,,,,\n \n,NA,,b c,\n",
      " ID , Host Part\n\u00A0007 , \"Rig A\u030A\" \nNA\u200B,b\u00A0c\0\n"s,
      "HostPart,Id\nRig Å,=\"007\"\nHostPart,Id\nb c,NA\n",
      "\"id\",\"host_part\"\n\"007\",\"Rig Å\"\n\"NA\",\"b c\"\n");
  CAPTURE(saved);
  CHECK(read(saved) == "007|Rig Å\nNA|b c");
}

TEST_CASE("quotes hold separators, quotes and line breaks") {
  CHECK(read("id;host_part\r\n\"a;\"\"b\"\"\r\nc\";5\" pipe, bent\r\n") == "a;\"b\"\nc|5\" pipe, bent");
  CHECK(read("id\n'=1+1\n''-x\n'tis\n'@a\n") == "=1+1\n'-x\n'tis\n@a");
}

TEST_CASE("a code page is guessed aloud, or named") {
  const std::string bytes = test::encoded("id\nНасос\n", "CP1251");
  CHECK_THAT(read(bytes),
             Catch::StartsWith("Насос\nnotice:") && Contains(R"(windows-1251; if "Насос" looks wrong)"));
  CHECK(read(bytes, {.encoding = "latin1"}) == "Íàñîñ");
  CHECK_THAT(read(bytes, {.encoding = "utf-8"}), Contains("line 2 is not valid"));
}

TEST_CASE("bad rows are named together, and the others are read") {
  CHECK(read("id,at,value\n,2024-01-01,1\nb,soon,#REF!\nc,,2\nd,,3,4\n\"e\"e,,\n") ==
        "c||2\n"
        "row 2, column \"id\": it is empty\n"
        "row 3, column \"at\": \"soon\" is not a date\n"
        "row 3, column \"value\": \"#REF!\" is a spreadsheet's error\n"
        "row 5: \"4\" is beyond the header's 3 columns; a cell that holds the separator needs quotes\n"
        "row 6: text follows a closing quote; a quote inside quotes must be doubled");
  std::string many = "id,at\n";
  for (int i = 0; i < 150; ++i) many += i % 10 == 9 ? "\n" : "a,b\n";
  CHECK_THAT(read(many), Catch::EndsWith("35 more rows: 113-120, 122-130, 132-140, ..."));
}

TEST_CASE("a formula's error is no text") {
  for (const char* error : {"#N/A", "#ERROR!", "#NV", "Err:502"})
    check_cells("host_part", {{error, "is a spreadsheet's error"}});
  check_cells("host_part", {{"#5", "#5"}});
}

TEST_CASE("a file that cannot be read says why") {
  const Cases cases{
      {"", "it is empty"},
      {"id\n\"a\nb\n", "row 2 opens a quote that is never closed"},
      {"id\n" + std::string(kMaxRowBytes + 1, 'x'), "row 2 has more than 1048576 bytes"},
      {"id\n" + std::string(kMaxColumns, ','), "row 2 has more than 16384 cells"},
      {"id,ID\n", "more than one column is called \"id\""},
      {"Title\nIDs;Size\n1;2\n",
       "no column \"id\"; its headers are \"IDs\", \"Size\"\nhint: name the header, as in: columns id = "
       "\"IDs\""},
      {"\xD0\xCF\x11\xE0", "damaged or incomplete"},
      {"[\n  {\n    \"id\": 1\n  },\n  {\n", "it is JSON"},
      {"\uFEFF\r\n<HTML>", "a web page"},
      {"code,name\nGA,Georgia\nHI,Hawaii\nID,Idaho\nIL,Illinois\n", R"(its headers are "code", "name")"},
      {"PK\3\4", "damaged"},
  };
  for (const auto& [bytes, expected] : cases)
    CHECK_THAT(read(bytes), Catch::StartsWith("error") && Contains(expected));
}

TEST_CASE("columns are mapped, fixed or left unread") {
  const std::string file = "id,Code,host_part\n1,a,b\n";
  CHECK(read(file,
             {.columns = {{"id", "code"}}, .constants = {{"host_part", "z"}, {"altitude", "1.250 ft"}}}) ==
        "a|z|1.25ft\nnotice: columns not read: \"id\", \"host_part\"");
  CHECK_THAT(read(file, {.columns = {{"hostpart", "Code"}}}), Contains("did you mean host_part?"));
  CHECK_THAT(read(file, {.columns = {{"at", "Cod"}}}), Contains("columns at = \"Code\""));
  CHECK_THAT(read(file, {.columns = {{"id", "Code"}}, .constants = {{"id", "x"}}}), Contains("given twice"));
  CHECK_THAT(read(file, {.constants = {{"at", "x"}}}), Contains("at: \"x\" is not a date"));
  CHECK(read("id,Altitude (ft)\na,10\nb,3 m\n") == "a|10ft\nb|3m");
  CHECK(read("id,latitude_deg,Altitude ft\na,1,2\n") == "a|2ft|1deg");
  CHECK(read("a,b\nc,d\nID,e\nx,y\n", {.columns = {{"id", "ID"}}}) == "x\nnotice: columns not read: \"e\"");
  CHECK(read("code\nFL\nGA\nHI\nID\nIL\n") == "IL\nnotice: the 4 rows above the header are not read");
  CHECK(read("id,elevation_ft\na,10\n", {.columns = {{"altitude", "elevation_ft"}}}) == "a|10ft");
  CHECK_THAT(read("id,at\na,\nb"), Contains("is the file complete?"));
  CHECK_THAT(read("id\n1.23457E+11\n"), Contains("has rounded"));
  CHECK(read("id,value\na,1\nTotal:,1\n") ==
        "a|1\nTotal:|1\nnotice: the last row starts with \"Total:\", and is read like any other");
}

TEST_CASE("dates are read as people write them") {
  for (const char* day : {"2024-03-25",
                          "2024/3/25",
                          "2024.03.25",
                          "20240325",
                          "25.03.2024",
                          "25. 3. 2024",
                          "3/25/2024",
                          "25/03/24",
                          "25-Mar-24",
                          "25MAR2024",
                          "March 25th, 2024",
                          "Mon, 25 Mar 2024",
                          "25. März 2024",
                          "25 марта 2024 г.",
                          "25 de marzo de 2024",
                          "2024年3月25日",
                          "２０２４-03-25",
                          "2024-03-24 24:00",
                          "Montag, 25. März 2024",
                          "lundi 25 mars 2024",
                          "25. marts 2024"}) {
    check_cells("at", {{day, "2024-03-25"}});
  }
  for (const char* time :
       {"2024-03-25 14:30", "3/25/2024 2:30 PM", "25.03.2024, 14:30:00", "20240325T143000Z",
        "2024-03-25T20:00+0530", "2024-03-25 09:30:00 -05:00", "25 Mar 2024 15:30 GMT+1",
        "2024-03-25 14:30:00.000 UTC", "25/3/2024 2:30:00 p.\u00A0m.", "25/03/2024 14h30",
        "25.3.2024 14.30.00", "25-MAR-24 02.30.00.000000 PM", "2024. 3. 25 오후 2:30:00",
        "2024/3/25 下午2:30"}) {
    check_cells("at", {{time, "2024-03-25T14:30:00Z"}});
  }
  check_cells("at", {{"12/31/99 12:05 am", "1999-12-31T00:05:00Z"},
                     {"01/01/2024", "2024-01-01"},
                     {"2024-13-01", "is not a day"},
                     {"30.02.2024", "is not a day"},
                     {"2024-13", "is not a date"},
                     {"1234", "is not a date"},
                     {"nan", ""},
                     {"0000-00-00 00:00:00", ""},
                     {"2024-03-25 25:00", "is not a date"},
                     {"2024-03-25 14.50", "is not a date"},
                     {"2024-03-25 pm", "is not a date"},
                     {"present", "is not a date"},
                     {"2024-03-25 10:00 CST", "is not a date"},
                     {"45376", "is not a date; if it is a spreadsheet's count"},
                     {"9999-01-01", "is in the year 9999"}});
  check_cells("to", {{"", ""},
                     {"9999-01-01T00:00:00Z", "open"},
                     {"31.12.9999", "open"},
                     {"-", "open"},
                     {"Present", "open"},
                     {"NULL", "open"},
                     {"unknown", "is not a date"}});
}

TEST_CASE("the order of dates is decided from the whole file") {
  CHECK(read("id,at,to\na,03/04/2024,\nb,,25/04/2024\n") == "a|2024-04-03|\nb||2024-04-25");
  CHECK(read("id,at,to\na,03/04/2024,\nb,,04/25/2024\n") == "a|2024-03-04|\nb||2024-04-25");
  CHECK_THAT(read("id,at\na,03/04/2024\n"),
             Contains("may be 2024-04-03 or 2024-03-04") && Contains("dates \"dmy\""));
  CHECK_THAT(read("id,at\na,24-03-25\n"), Contains("dates \"ymd\""));
  const std::string mixed = "id,at\na,25/04/2024\nb,04/25/2024\n";
  CHECK_THAT(read(mixed),
             Contains("in row 2 has the day first, but \"04/25/2024\" in row 3 has the month first"));
  CHECK(read(mixed, {.dates = "MDY"}) ==
        "b|2024-04-25\nrow 2, column \"at\": \"25/04/2024\" is not a date with the month first");
  check_cells("at", {{"24/03/25", "2024-03-25"}}, {.dates = "ymd"});
}

TEST_CASE("a zone places the times that have no offset") {
  check_cells("at",
              {{"2024-01-15", "2024-01-14T23:00:00Z"},
               {"2024-07-01T12:00", "2024-07-01T10:00:00Z"},
               {"2024-07-01T12:00Z", "2024-07-01T12:00:00Z"},
               {"2024-07-01 12:00-01", "2024-07-01T13:00:00Z"},
               {"2024-03-31 02:30", "is a time that the clocks of Europe/Berlin skipped"},
               {"2024-10-27 02:30", "is a time that the clocks of Europe/Berlin showed twice"}},
              {.zone = "europe/berlin"});
  check_cells("at", {{"2018-11-04", "2018-11-04T03:00:00Z"}}, {.zone = "America/Sao_Paulo"});
  check_cells("at", {{"2024-01-01 05:30", "2024-01-01"}}, {.zone = "+05:30"});
  CHECK_THAT(read("id\n", {.zone = "Berlin"}), Contains("did you mean \"Europe/Berlin\"?"));
}

TEST_CASE("numbers are read as people write them") {
  for (const char* number : {"1234.5", "1234,5", "1,234.5", "1.234,5", "1\u202F234,5", "1'234.5", "1.2345E3",
                             "+1234.50", "１２３４.５", "1234:30"}) {
    check_cells("value", {{number, "1234.5"}});
  }
  check_cells("value", {{"12,34,567", "1234567"},
                        {"0,125", "0.125"},
                        {"NaN", ""},
                        {"1,23,4", "is not a number"},
                        {"1e999", "is not a number"},
                        {"--1", "is not a number"},
                        {"3 m", "is a length"}});
  check_cells(
      "altitude",
      {{"−12", "-12m"}, {"(12)", "-12m"}, {"12-", "-12m"}, {"364 ft", "364ft"}, {"3 deg", "is an angle"}});
  check_cells("latitude", {{"50,033", "50.033deg"},
                           {"-50.5°", "-50.5deg"},
                           {"50°30′36″S", "-50.51deg"},
                           {"N 50 30.6", "50.51deg"},
                           {"50° 30' 36\" N", "50.51deg"},
                           {"-0:30:36", "-0.51deg"},
                           {"50d30m36s", "50.51deg"},
                           {"50.5° S", "-50.5deg"},
                           {"50.5 South", "-50.5deg"},
                           {"50,5° ю.ш.", "-50.5deg"},
                           {"50-30-36.0N", "50.51deg"},
                           {"50°30´36´´", "50.51deg"},
                           {"50-52", "is not a latitude"},
                           {"0.5 rad", "0.5rad"},
                           {"50°61'", "is not a latitude"},
                           {"50 E", "is not a latitude"},
                           {"-50 S", "is not a latitude"},
                           {"50.5 30", "is not a latitude"},
                           {"50 m", "is a length"}});
  check_cells("longitude", {{"8°30'W", "-8.5deg"}, {"E8,5", "8.5deg"}, {"8.5E", "8.5deg"}});
}

TEST_CASE("the decimal mark is decided from the whole file") {
  CHECK(read("id;value\na;1.234\nb;2,5\n") == "a|1234\nb|2.5");
  CHECK(read("id;value\na;1,234\nb;2.5\n") == "a|1234\nb|2.5");
  CHECK(read("id;altitude;latitude\na;1,234;50,125\n") == "a|1.234m|50.125deg");
  CHECK(read("id,value\na,1.234\n") == "a|1.234");
  CHECK_THAT(read("id;value\na;1.234\n"), Contains("may be 1.234 or 1234") && Contains("decimal \",\""));
  CHECK(read("id;value\na;1.234\n", {.decimal = ","}) == "a|1234");
}

std::string text_cell(std::string_view text) {
  return fmt::format(R"(<c t="inlineStr"><is><t>{}</t></is></c>)", text);
}
std::string header_row(std::string_view second) {
  return "<row>" + text_cell("id") + text_cell(second) + "</row>";
}

TEST_CASE("a workbook gives what its cells show") {
  test::Workbook book{
      .sheets = {{"Log", header_row("at") + R"(
        <row r="3"><c r="A3" t="s"><v>0</v></c><c r="B3" s="1"><v>45376.604166666664</v></c></row>
        <x:row><x:c s="2"><x:v>7</x:v></x:c><c><v>45376</v></c><c r="F4"><v>1</v></c></x:row>
        <row><c><v>1.2345678901E11</v></c><c t="d"><v>2024-03-25T00:00:00</v></c></row>
        <row><c t="str"><f>A1</f><v>calculated</v></c><c t="inlineStr"><is><t>25.3.2024</t></is></c></row>
        <row r="9"><c t="e"><v>#N/A</v></c><c><f>A1</f></c></row>)"}},
      .strings = "<si><r><t>a_x000A_</t></r><r><t>&amp;_x005F_x0041_</t></r><rPh><t>no</t></rPh></si>",
      .styles =
          R"(<numFmts><numFmt numFmtId="164" formatCode="000"/></numFmts><cellStyleXfs><xf numFmtId="14"/></cellStyleXfs>
        <cellXfs><xf/><xf numFmtId="22"/><xf numFmtId="164"/></cellXfs>)"};
  CHECK(read(book) ==
        "a\n&_x0041_|2024-03-25T14:30:00Z\n007|2024-03-25\n123456789010|2024-03-25\ncalculated|2024-03-25\n"
        "row 9, column \"id\": it holds the spreadsheet error #N/A\n"
        "row 9, column \"at\": it holds a formula that has never been calculated\n"
        "notice: columns not read, which hold data but have no header: F");
  CHECK_THAT(read(book, {.zone = "Europe/Berlin"}),
             Contains("|2024-03-25T13:30:00Z\n007|2024-03-24T23:00:00Z"));
  book.properties = R"(<workbookPr date1904="1"/>)";
  CHECK_THAT(read(book), Contains("|2028-03-26T14:30:00Z\n007|2028-03-26"));
}

TEST_CASE("a number format may make a code or a date") {
  const std::vector<std::tuple<const char*, double, const char*>> cases{
      {"00000", 42, "00042"},
      {"00", 1234, "1234"},
      {R"("SN-"0000)", 42, "SN-0042"},
      {R"(000\-00)", 1234, "012-34"},
      {"0.00", 1.1, "1.10"},
      {"000", 1.5, "1.5"},
      {"#,##0", 1234, "1234"},
      {"General", 0.1 + 0.2, "0.3"},
      {"[Red]000;0", 7, "007"},
      {R"(0" days")", 3, "3 days"},
      {"0_)", 3, "3"},
  };
  for (const auto& [code, number, expected] : cases) CHECK(NumberFormat(code).show(number) == expected);
  CHECK(NumberFormat("[$-409]d\\-mmm\\-yy;@").kind() == NumberFormat::Kind::date);
  CHECK(NumberFormat("[h]:mm").kind() == NumberFormat::Kind::duration);
  CHECK(describe(*from_day_number(59, false)) == "1900-02-28");
  CHECK_FALSE(from_day_number(60, false));
  CHECK(describe(*from_day_number(61, false)) == "1900-03-01");
}

TEST_CASE("a number format gives its unit, hemisphere or prefix") {
  const std::vector<std::tuple<const char*, const char*, double, const char*>> cases{
      {"altitude", R"(0 "ft")", 364, "x|364ft"},
      {"altitude", R"(#,##0\ "ft")", -1364.5, "x|-1364.5ft"},
      {"altitude", R"x(#,##0_);\(#,##0\))x", -5, "x|-5m"},
      {"altitude", R"(0.0,"km")", 1500, "x|1500m"},
      {"altitude", R"(0 "yards")", 3, "that fits it"},
      {"latitude", R"(0.0"° S")", 33.95, "x|-33.95deg"},
      {"latitude", R"(0.0"° N";0.0"° S")", -33.9, "x|-33.9deg"},
      {"latitude", R"([h]"°"mm" S")", 0.5, "x|-12deg"},
      {"longitude", R"(0.0"° W")", 70.6, "x|-70.6deg"},
      {"latitude", R"([&lt;0]0.0"S";0.0"N")", 5, "x|5deg"},
      {"host_part", R"([&lt;100]"SN-"000;0)", 7, "x|SN-007"},
      {"value", R"(0 "h")", 12, "x|12"},
      {"host_part", R"("S/N "General)", 44, "x|S/N 44"},
  };
  for (const auto& [field, code, number, expected] : cases) {
    const std::string row = fmt::format(R"(<row>{}<c s="0"><v>{}</v></c></row>)", text_cell("x"), number);
    const std::string styles = fmt::format(
        R"(<numFmts><numFmt numFmtId="164" formatCode='{}'/></numFmts><cellXfs><xf numFmtId="164"/></cellXfs>)",
        code);
    CHECK_THAT(read(test::Workbook{.sheets = {{"S", header_row(field) + row}}, .styles = styles}),
               Catch::EndsWith(expected));
  }
}

TEST_CASE("data under a blank header is named") {
  CHECK(read("id,,at,,\na,1,,,2\n") ==
        "a|\nnotice: columns not read, which hold data but have no header: B, E");
}

TEST_CASE("a header gives its unit, hemisphere or zone") {
  const std::vector<std::array<const char*, 4>> cases{
      {"altitude", "Elevation (ft AMSL)", "10", "10ft"},
      {"altitude", "Elev ft (MSL)", "10", "10ft"},
      {"altitude", "Height in WGS84", "10", "10m"},
      {"latitude", "Lat S", "33.9", "-33.9deg"},
      {"latitude", "Lat S", "33.9 N", "33.9deg"},
      {"latitude", "Lat S", "-33.9", "is negative under"},
      {"latitude", "Lat (d m s)", "33 30 00", "33.5deg"},
      {"latitude", "Lat N/S", "33.9", "33.9deg"},
      {"latitude", "Lat (south negative)", "33.9", "33.9deg"},
      {"longitude", "Lon (°W)", "70", "-70deg"},
      {"at", "from (UTC+2)", "2024-03-25 14:30", "2024-03-25T12:30:00Z"},
      {"at", "from (UTC+2)", "2024-03-25 14:30Z", "2024-03-25T14:30:00Z"},
  };
  for (const auto& [field, header, cell, expected] : cases)
    check_cells(header, {{cell, expected}}, {.columns = {{field, header}}});
  check_cells("at (GMT -5)", {{"2024-03-25", "2024-03-25T05:00:00Z"}});
  CHECK_THAT(read("id,at CET\n", {.columns = {{"at", "at CET"}}}), Contains("does not say its zone"));
  CHECK_THAT(read("id,altitude (ft or m)\n"), Contains("more than one unit"));
}

TEST_CASE("a span of time is not an offset") {
  check_cells("at", {{"2024-03-25 14:30-15:00", "is not one time"},
                     {"2024-03-25T14:30:00+14:01", "is not one time"},
                     {"25 Oct 2024 9:00 -10:00", "is either a span"},
                     {"2024-03-25 09:00-10:00", "is either a span"},
                     {"2024-03-25 09:00 UTC-10:00", "2024-03-25T19:00:00Z"},
                     {"2024-03-25T09:00-12:00", "2024-03-25T21:00:00Z"},
                     {"2024-03-25 14:30+14:00", "2024-03-25T00:30:00Z"}});
}

TEST_CASE("summer time goes on after 2037") {
  check_cells("at",
              {{"2038-07-01 12:00", "2038-07-01T10:00:00Z"},
               {"2100-07-01", "2100-06-30T22:00:00Z"},
               {"2040-02-29 12:00", "2040-02-29T11:00:00Z"},
               {"2040-03-25 02:30", "is a time that the clocks of Europe/Berlin skipped"}},
              {.zone = "Europe/Berlin"});
}

TEST_CASE("the sheet is the first that fits, or the one named") {
  const auto table = [](std::string_view id) {
    return header_row("to") + "<row>" + text_cell(id) + "</row>";
  };
  const test::Workbook book{.sheets = {{"Notes", "<row>" + text_cell("hello") + "</row>"},
                                       {"2023", table("a")},
                                       {"Später", table("b")}}};
  CHECK(read(book) == "a|\nnotice: read sheet \"2023\", and not \"Später\"; to choose, add sheet \"...\"");
  CHECK(read(book, {.sheet = "SPÄTER"}) == "b|");
  CHECK_THAT(read(book, {.sheet = "x"}), Contains(R"(its sheets are "Notes", "2023", "Später")"));
}

TEST_CASE("cells merged down a column all hold its value") {
  const std::string rows = "<row>" + text_cell("a") + text_cell("rig") + "</row><row>" + text_cell("b") +
                           "</row><row>" + text_cell("c") + "</row>";
  CHECK(read(test::Workbook{.sheets = {{"S", header_row("host_part") + rows +
                                                 R"(<mergeCells><mergeCell ref="B2:B3"/></mergeCells>)"}}}) ==
        "a|rig\nb|rig\nc|");
}

TEST_CASE("a damaged workbook is refused") {
  std::string deep;
  for (int i = 0; i < 100; ++i) deep += "<a>";
  const Cases cases{
      {"<row>", "sheet \"S\" is damaged"},
      {deep, "nests more than 64 deep"},
      {R"(<row><c r="ZZZZ1"/></row>)", "out of place"},
      {"<row>" + text_cell(std::string(kMaxRowBytes + 1, 'x')) + "</row>", "a cell has more than"}};
  for (const auto& [xml, expected] : cases)
    CHECK_THAT(read(test::Workbook{.sheets = {{"S", xml}}}), Contains(expected));
}

}  // namespace
}  // namespace stepstore::sheet
