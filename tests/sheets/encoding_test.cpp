#include "exchange/io/encoding.hpp"

#include <catch2/catch.hpp>

#include "exchange/io/zip.hpp"
#include "tests/sheets/encoded.hpp"
#include "tests/sheets/zip_writer.hpp"
#include "tests/support/errors.hpp"
#include "tests/support/files.hpp"

namespace stepstore {
namespace {

using Catch::Contains;
using test::error_of;

std::string decoded(const std::string& bytes) {
  MemorySource source(bytes);
  return to_utf8(bytes, detect_encoding(source));
}

TEST_CASE("a few words are enough to tell the encoding") {
  const std::vector<std::pair<const char*, std::vector<std::string>>> samples{
      {"UTF-8", {"plain", "Zürich", "Москва", "北京"}},
      {"UTF-16LE", {"plain", "Москва"}},
      {"UTF-16BE", {"plain", "北京"}},
      {"UTF-16", {"Zürich"}},
      {"UTF-32", {"Zürich"}},
      {"CP1252", {"Zürich",        "Café",        "São Paulo", "Größe",
                  "Ærø",           "50°02",       "à la",      "Ölpumpe",
                  "5 µm",          "Besançon",    "É",         "MÜNCHEN",
                  "ação",          "a\u00A0b",    "Ø 12",      "Þórshöfn",
                  "l’été – 5 €",   "Køge, Liège", "Forlì",     "Àustria, Moldàvia, Suècia",
                  "Raška, Varèse", "12 m³",       "Nº 5",      "Pilot’s “big” pump"}},
      {"CP1251",
       {"Москва", "Насос", "ДВИГАТЕЛЬ", "Уфа", "болт М6", "Київ", "цех №5", "Корпус", "Вал", "ОСЬ"}},
      {"CP1250",
       {"Łódź, Wrocław, Elbląg", "Plzeň, Děčín", "čerpadlo, těsnění", "Győr, hűtő", "Poreč, Čakovec"}},
      {"CP1254", {"İzmir, Eskişehir", "yakıt pompası, dişli", "Muğla, Aydın"}},
      {"CP1257", {"Šiauliai, Klaipėda, Panevėžys"}},
      {"MACINTOSH", {"Zürich, Genève", "Größe"}},
      {"CP850", {"Zürich, Genève", "Größe"}},
      {"CP949", {"서울, 인천", "연료 펌프"}},
      {"BIG5", {"發動機支架, 燃油幫浦"}},
      {"KOI8-R", {"Москва, насос топливный"}},
      {"CP866", {"Москва, насос топливный"}},
      {"GBK", {"北京", "零件", "装配体", "发动机支架", "螺栓M6"}},
      {"CP932", {"東京", "部品", "ボルト", "エンジン取付け"}},
      {"CP852", {"śruba mocująca, łożysko silnika", "těsnění hřídele"}},
      {"ISO-8859-2", {"śruba mocująca, wąż ciśnieniowy"}},
      {"ISO-8859-5", {"насос топливный"}},
      {"MAC-CYRILLIC", {"Насос подачи топлива, Крышка левая, Втулка"}},
      {"TIS-620", {"ปั๊มน้ำมันเชื้อเพลิง"}},
      {"GB18030", {"发动机支架, 轴承 Ø20"}},
      {"CP1253", {"Αθήνα, Θεσσαλονίκη, Ηράκλειο, αντλία καυσίμου, κινητήρας αεροσκάφους"}},
  };
  for (const auto& [encoding, texts] : samples) {
    for (const std::string& text : texts) {
      const std::string file = "id,name\n1," + text + "\n";
      CAPTURE(encoding);
      CHECK(decoded(test::encoded(file, encoding)) == file);
    }
  }
}

TEST_CASE("the guess is made from the whole file") {
  const std::string file = std::string(200'000, '\n') + "Москва\n";
  CHECK(decoded(test::encoded(file, "CP1251")) == file);
}

TEST_CASE("characters may straddle the chunks of a stream") {
  std::string text = "x";
  while (text.size() < 200'000) text += "𝄞é";
  CHECK(to_utf8("\xEF\xBB\xBF" + text, kUtf8) == text);
  CHECK(to_utf8(test::encoded(text, "UTF-16BE"), "utf-16be") == text);
}

TEST_CASE("bad bytes and unknown encodings are refused") {
  CHECK_THAT(error_of([] { decoded("é\nü\nb\xFFz\n"); }), Contains("line 3 is not valid UTF-8"));
  CHECK_THAT(error_of([] { decoded("Le\xEB Tägî\n"); }), Contains("line 1 is not valid UTF-8"));
  CHECK_THAT(error_of([] { to_utf8("ab\xC3", kUtf8); }), Contains("line 1 is not valid"));
  for (const char* name : {"klingon", "", "utf-8//IGNORE"}) {
    CHECK_THAT(error_of([&] { require_encoding(name); }), Contains("no encoding is called"));
  }
}

TEST_CASE("zip entries stream, within a limit and with their checksum") {
  const test::Scratch scratch;
  const std::string big(300'000, 'x');
  const std::string path =
      test::write_zip(scratch.path("a.zip"), {{"d/", ""}, {"d\\Big", big}, {"empty", ""}});
  const ZipFile zip(path);
  REQUIRE(zip.entries().size() == 2);
  CHECK(read_all(*zip.open(*zip.find("d/big"), big.size())) == big);
  CHECK(read_all(*zip.open(*zip.find("empty"), 0)).empty());
  CHECK_THAT(error_of([&] { (void)zip.open(zip.entries()[0], 1000); }), Contains("the limit is 1000"));

  std::string bytes = test::contents(path);
  CHECK(looks_like_zip(bytes));
  CHECK_THAT(error_of([&] { ZipFile(scratch.write("cut.zip", bytes.substr(0, 200))); }), Contains("damaged"));
  bytes[300] ^= 1;
  const ZipFile flipped(scratch.write("flipped.zip", bytes));
  CHECK_THAT(error_of([&] { read_all(*flipped.open(flipped.entries()[0], big.size())); }),
             Contains("damaged"));
}

}  // namespace
}  // namespace stepstore
