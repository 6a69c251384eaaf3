#include <catch2/catch.hpp>
#include <filesystem>
#include <random>

#include "store/base/digest.hpp"
#include "store/db/database.hpp"
#include "tests/part21/texts.hpp"
#include "tests/support/cases.hpp"
#include "tests/support/errors.hpp"
#include "tests/support/files.hpp"

namespace stepstore::test {
namespace {

using Catch::Contains;

// A product, its version and its view, as #N0, #N1 and #N2.
std::string part(int n, std::string_view id, std::string_view name = "") {
  return fmt::format(
      "#{0}0=PRODUCT('{1}','{2}',$,(#2));#{0}1=PRDFFR('',$,#{0}0);#{0}2=PRDDFN('',$,#{0}1,#3);\n", n, id,
      name);
}

std::string cad_file(const std::string& data) {
  return step_file("#1=APPCNT('');#2=PRDCNT('',#1,'');#3=PRDFCN('',#1,'');\n" + data);
}

class Imports {
 protected:
  void import(const std::string& bytes, std::string_view options = "") {
    store_.execute(fmt::format("import ? {}", options), {scratch_.write("t.stp", bytes)});
  }
  std::string answer(std::string_view question) { return join(ask(store_, question), "\n"); }

  Scratch scratch_;
  Store store_{scratch_.path("store.db")};
};

TEST_CASE_METHOD(Imports, "fault 17: the instance is the identity, not the id") {
  import(cad_file(
      part(1, "rack") + part(2, "clip", "long") + part(3, "clip", "short") +
      "#40=NAUO('','clip','',#12,#22,$);#41=NAUO('','clip','',#12,#22,$);#42=NAUO('','clip','',#12,#32,$);"));
  CHECK(answer("usages in part rack select part.name, count() group by part.name") == "long | 2\nshort | 1");
  CHECK_THAT(answer("bom of part rack"), Contains("clip | long | 2 | 1") && Contains("clip | short | 1 | 1"));
  import(cad_file(part(1, "rack")));
  CHECK(answer("count parts where id = 'rack'") == "2");
}

TEST_CASE_METHOD(Imports, "a unit that the store has already is not fused, and is reported") {
  store_.execute("add unit N1");
  import(cad_file(part(1, "N1") + "#20=PRPC('physically realized product',$,(#10));"));
  CHECK(answer("count units") == "2");
  CHECK_THAT(answer("check"), Contains("line 6, #10: another unit has the same part and the serial \"N1\""));
}

TEST_CASE_METHOD(Imports, "two slots of one id on one host are reported") {
  import(cad_file(part(1, "rack") +
                  "#20=PRODUCT('S','',$,(#2));#21=ATSLDS('',$,#20);#22=PRDDFN('',$,#21,#3);\n" +
                  "#30=PRODUCT('S','',$,(#2));#31=ATSLDS('',$,#30);#32=PRDDFN('',$,#31,#3);\n" +
                  "#40=ASOP('','',$,#12,#22);#41=ASOP('','',$,#12,#32);"));
  CHECK_THAT(answer("check"), Contains("line 8, #30: the slot #20 has the same host and the id \"S\""));
}

TEST_CASE_METHOD(Imports, "an ARM file is known by its entities if its header does not say") {
  import(step_file("#1=PART('P','Pump',$);#2=LOCATION('Yard','behind the shed',());", "'DEX8'"));
  CHECK(answer("parts select id, name") == "P | Pump");
  CHECK(answer("locations select id, description") == "Yard | behind the shed");
}

TEST_CASE_METHOD(Imports, "an assembly that loses a usage is incomplete") {
  import(cad_file(part(1, "rack") + part(2, "clip") + "#30=QACU('','',$,#12,#22,$,#31);" +
                  "#31=MEASURE_WITH_UNIT(COUNT_MEASURE(0.),#32);#32=SI_UNIT(*,$,.METRE.);"));
  CHECK(answer("parts where incomplete select id") == "rack");
}

TEST_CASE_METHOD(Imports, "a source comes back byte for byte, with all that the tables lack") {
  const std::string bytes =
      "\xEF\xBB\xBF" +
      cad_file("#7=DIRECTION($,(0.10000000000000001,3.E-12));\r\n#5000000000=MINE('\xC1\xE3',());/*" +
               std::string(1'500'000, '-') + "*/") +
      std::string(3, '\0');
  import(bytes);
  store_.execute("export source 't.stp' to ?", {scratch_.path("copy")});
  CHECK(contents(scratch_.path("copy")) == bytes);

  Database(scratch_.path("store.db"), {OpenOptions::Mode::write})
      .run("DELETE FROM source_block WHERE position = 1");
  CHECK_THAT(answer("check"), Contains("do not match their SHA-256"));
  CHECK_THAT(error_of([&] { store_.execute("export source 't.stp' to ?", {scratch_.path("half")}); }),
             Contains("SHA-256"));
  CHECK(!file_exists(scratch_.path("half")));
}

TEST_CASE_METHOD(Imports, "a malformed file changes nothing, unless errors are skipped") {
  store_.execute("add part first");
  const std::string bytes = cad_file(part(1, "a") + "#19=PRODUCT('b',;\n" + part(2, "c\\X\\00"));
  CHECK_THAT(error_of([&] { import(bytes); }), Contains("line 7, #19"));
  CHECK(answer("count sources") == "0");
  import(bytes, "skip errors");
  CHECK(answer("parts in source 't.stp' select id") == "a\nc\uFFFD");
  CHECK_THAT(answer("check"), Contains("skipped | \"t.stp\", line 7, #19"));
}

TEST_CASE_METHOD(Imports, "importing again with the right encoding mends the text") {
  const std::string bytes =
      cad_file(part(1, "\xD6\xE1", "\xB3\xDD\xC2\xD6") + "#20=PRPC('\xC1\xE3\xBC\xFE',$,(#10));");
  import(bytes, "encoding 'windows-1252'");
  store_.execute("update parts with name = 'edited'");
  import(bytes, "encoding 'gbk'");
  CHECK(answer("parts select id, name, category, source.encoding") == "轴 | edited | 零件 | gbk");
}

TEST_CASE_METHOD(Imports, "check names the file and the instance of each fault") {
  import(contents(project_file("tests/part21/files/faulty.stp")), "keep conflicts");
  const std::string findings = answer("check");
  for (const char* finding : {
           "external instance | \"t.stp\", line 3, #900: it is external, in <wheel.stp#view>",
           "attribute type | \"t.stp\", line 6, #10: product.name takes a string, and has $",
           "missing instance | \"t.stp\", line 21, #47: it refers to #999",
           "line 10, #18: no part is within itself",
           "line 16, #36: #35 and #31 are not versions of one slot (WR1)",
           "line 17, #40: the two views of this product_in_attachment_slot are the wrong way round",
           "line 18, #41: the slot holds 1 unit at a time",
           "line 19, #42: the calendar has no such day as #45",
           "line 21, #46: the effectivity of #47 is not given by dates",
           "line 23, #52: an address needs at least one field",
       }) {
    CHECK_THAT(findings, Contains(finding));
  }
  store_.execute("delete installations of unit B");
  CHECK_THAT(answer("check"), !Contains("#41"));
}

// A view of the part N that `file` defines, as a child of the part 1.
std::string stub(int n, std::string_view id, std::string_view file) {
  return part(n, id) +
         fmt::format(
             "#{0}3=DOCUMENT_TYPE('');#{0}4=DOCUMENT('{1}','',$,#{0}3);"
             "#{0}5=APPLIED_DOCUMENT_REFERENCE(#{0}4,'',(#{0}2));#{0}6=NAUO('','',$,#12,#{0}2,$);",
             n, file);
}

TEST_CASE_METHOD(Imports, "references are followed in any case, and by no link out of the folder") {
  const std::string assembly = part(2, "pin") + "#30=NAUO('','',$,#12,#22,$);";
  const Scratch elsewhere;
  std::filesystem::create_symlink(elsewhere.write("far.stp", cad_file(part(1, "far") + assembly)),
                                  scratch_.path("link.stp"));
  std::filesystem::create_directory_symlink(elsewhere.directory(), scratch_.path("out"));
  scratch_.write("Near.STP", cad_file(part(1, "near") + assembly));
  import(cad_file(part(1, "top") + stub(2, "near", "near.stp") + stub(3, "far", "link.stp") +
                  stub(4, "farther", "out/far.stp")),
         "follow references");
  CHECK(answer("sources select name order by name") == "Near.STP\nt.stp");
  CHECK(answer("part pin.parents+ select id") == "near\ntop");
  CHECK(answer("parts where incomplete select id") == "far\nfarther\ntop");
}

// A property of the part N, whose one item is `item`.
std::string valued(int n, std::string_view name, std::string_view item) {
  return fmt::format(
      "#{0}3={1};#{0}4=REPRESENTATION('',(#{0}3),#4);#{0}5=PROPERTY_DEFINITION('{2}',$,#{0}2);"
      "#{0}6=PROPERTY_DEFINITION_REPRESENTATION(#{0}5,#{0}4);",
      n, item, name);
}

TEST_CASE_METHOD(Imports, "a standard property has its own unit, whatever a file means by its name") {
  import(
      cad_file("#4=REPRESENTATION_CONTEXT('','');#5=(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.CENTI.,.METRE.));"
               "#6=DERIVED_UNIT_ELEMENT(#5,3.);#7=VOLUME_UNIT((#6));#8=UNHEARD_OF_UNIT();"
               "#9=(NAMED_UNIT(*)SI_UNIT(.CENTI.,.CUBIC_METRE.)VOLUME_UNIT());" +
               part(1, "a") + valued(1, "Volume", "DESCRIPTIVE_REPRESENTATION_ITEM('','large')") +
               part(2, "b") + valued(2, "volume", "MEASURE_REPRESENTATION_ITEM('',VOLUME_MEASURE(2.),#7)") +
               part(3, "c") + valued(3, "volume", "MEASURE_REPRESENTATION_ITEM('',VOLUME_MEASURE(3.),#9)") +
               part(4, "d") + valued(4, "volume", "MEASURE_REPRESENTATION_ITEM('',VOLUME_MEASURE(4.),#8)")));
  CHECK(answer("parts select id, volume, volume_text") ==
        "a | - | large\nb | 2000 | -\nc | 3000 | -\nd | - | -");
  CHECK(answer("sources.leftovers where entity = 'measure_representation_item' select count") == "1");
}

TEST_CASE_METHOD(Imports, "documents and requirements are no parts, however a file says so") {
  import(cad_file(
      part(1, "pump") + part(2, "manual") + part(3, "sheet") + part(4, "kit list") +
      "#50=PRPC('document',$,(#20,#40));#51=PRPC('drawing',$,(#30));#52=PRODUCT_CATEGORY('Document',$);"
      "#53=PRODUCT_CATEGORY_RELATIONSHIP('',$,#52,#51);#54=NAUO('','',$,#12,#42,$);"
      "#60=PRODUCT('quiet','',$,(#2));#61=PRDFFR('',$,#60);"
      "#62=PREDEFINED_REQUIREMENT_VIEW_DEFINITION('',$,#61,#3);"));
  CHECK(answer("parts select id, category") == "kit list | document\npump | -");
  CHECK(answer("entities of product where kind != 'part' select id, kind order by id") ==
        "manual | document\nquiet | requirement\nsheet | document");
}

TEST_CASE_METHOD(Imports, "several texts of one version are all kept") {
  import(cad_file("#4=REPRESENTATION_CONTEXT('','');#22=PRDDFN('second',$,#11,#3);" + part(1, "a") +
                  valued(1, "finish", "DESCRIPTIVE_REPRESENTATION_ITEM('','primed')") +
                  valued(2, "finish", "DESCRIPTIVE_REPRESENTATION_ITEM('','painted')")));
  CHECK(answer("parts select finish") == "primed, painted");
}

TEST_CASE_METHOD(Imports, "a file that is digested on a second thread is kept whole, and is known again") {
  std::string bytes = cad_file(part(1, "big"));
  bytes.resize(5 << 20, ' ');
  CHECK_THAT(error_of([&] { import(replace_all(bytes, "#3=", "#3=;")); }), Contains("line 5"));
  import(bytes);
  import(bytes);
  CHECK(answer("sources select sha256") == to_hex(sha256(bytes)));
  import(replace_all(bytes, "big", "fat"));
  CHECK(answer("parts select id") == "big\nfat");
}

TEST_CASE_METHOD(Imports, "a bill of materials multiplies along paths without walking them") {
  std::string data = part(1, "top");
  for (int level = 2; level <= 41; ++level) {
    data +=
        part(level, fmt::format("p{}", level)) +
        fmt::format("#{0}3=NAUO('','',$,#{1}2,#{0}2,$);#{0}4=NAUO('','',$,#{1}2,#{0}2,$);", level, level - 1);
  }
  import(cad_file(data + "#5=PRDFFR('B',$,#20);#6=PRDDFN('',$,#5,#3);#7=NAUO('','',$,#6,#412,$);"));
  CHECK_THAT(answer("bom of part top"), Contains("p41 | - | 1099511627776 | 40"));
  CHECK_THAT(error_of([&] { answer("bom of part p2"); }), Contains("several versions"));
  CHECK(answer("bom of part p2 version 'B'") == "p41 | - | 1 | 1");
}

// Points some references at other instances of the file.
std::string rewired(std::string text, std::mt19937& random) {
  const auto some_reference = [&] {
    std::size_t first = 0;
    std::size_t end = 0;
    do {
      first = text.find('#', random() % text.rfind('#')) + 1;
      end = text.find_first_not_of("0123456789", first);
    } while (text[end] == '=');
    return std::pair(first, end - first);
  };
  for (int i = 0; i < 12; ++i) {
    const auto [from, length] = some_reference();
    const std::string number = text.substr(from, length);
    const auto [to, old_length] = some_reference();
    text.replace(to, old_length, number);
  }
  return text;
}

TEST_CASE("a file whose references lead anywhere still gives a sound store") {
  const std::string name = GENERATE("rail_mim.stp", "rail_arm.stp");
  const Scratch scratch;
  std::mt19937 random(4);
  for (int round = 0; round < 8; ++round) {
    const std::string text = rewired(contents(project_file("tests/part21/files/" + name)), random);
    CAPTURE(text);
    Store store(scratch.path(fmt::format("{}.db", round)));
    store.execute("import ? skip errors; export ? overwrite",
                  {scratch.write("in.stp", text), scratch.path("out.stp")});
    for (const std::string& finding : ask(store, "check")) CHECK_THAT(finding, Contains("\"in.stp\", line"));
  }
}

}  // namespace
}  // namespace stepstore::test
