#include <zlib.h>

#include <catch2/catch.hpp>
#include <random>

#include "exchange/io/container.hpp"
#include "exchange/part21/scanner.hpp"
#include "exchange/part21/strings.hpp"
#include "exchange/part21/writer.hpp"
#include "tests/part21/texts.hpp"
#include "tests/sheets/zip_writer.hpp"
#include "tests/support/errors.hpp"
#include "tests/support/files.hpp"

namespace stepstore::test {
namespace {

using Catch::Contains;
using namespace part21;

// The texts of the application contexts, by number.
std::string applications(const Exchange& exchange) {
  std::vector<std::string> texts;
  for (const Instance context : exchange.graph.all("application_context")) {
    texts.emplace_back(context.text("application"));
  }
  return join(texts, "|");
}

std::string gzip(const Scratch& scratch, std::string_view bytes, int times = 1) {
  gzFile file = gzopen(scratch.path("gzip").c_str(), "wb");
  gzwrite(file, bytes.data(), static_cast<unsigned>(bytes.size()));
  gzclose(file);
  const std::string member = contents(scratch.path("gzip"));
  std::string members;
  for (int i = 0; i < times; ++i) members += member;
  return members;
}

std::unique_ptr<Exchange> read_path(const std::string& path) {
  return read_exchange([&] { return open_content(path); }, {.name = "t.stpZ"});
}

TEST_CASE("what writers really put in a data section is read") {
  struct Case {
    std::string_view fault, data, texts, notices;
  };
  const auto [fault, data, texts, notices] = GENERATE(values<Case>({
      {"1: an apostrophe after \\S\\", R"(#1=APPLICATION_CONTEXT('under \S\'12');)", "under §12", ""},
      {"2: a string that ends in S", "#7=APPLICATION_CONTEXT('NUTS');#3=APPLICATION_CONTEXT('A\\\\S\\\\');",
       "A\\S\\|NUTS", ""},
      {"3: comments",
       "#1=/* a */APPLICATION_CONTEXT(/* don't; #2=APPLICATION_CONTEXT('x'); */'p /* q */')/**/;",
       "p /* q */", ""},
      {"4: a line break in a string", "#1=APPLICATION_CONTEXT('fly\nwh\r\neel''\n''s');", "flywheel''s", ""},
      {"5: a line break in an escape", "#1=APPLICATION_CONTEXT('\\X\n2\\041E04\r\n41044C\\X0\n\\');", "Ось",
       ""},
      {"7: escapes", R"(#1=APPLICATION_CONTEXT('\X\E9crou \X2\87BA\X0\ \X4\0001F527\X0\ \PE\\S\0');)",
       "écrou 螺 🔧 А", ""},
      {"8: lower-case hex", R"(#1=APPLICATION_CONTEXT('\X2\041e0441044c\X0\');)", "Ось",
       "line 5, #1: an escape has lower-case hex digits"},
      {"9: malformed escapes",
       "#1=APPLICATION_CONTEXT('\\X2\\12\\X0\\');\n#2=APPLICATION_CONTEXT('C:\\tmp\\');\n"
       "#3=APPLICATION_CONTEXT('\\X\\DCber');",
       R"(\X2\12\X0\|C:\tmp\|Über)",
       "line 5, #1: a malformed escape is kept as it is written\n"
       "line 6, #2: a malformed escape is kept as it is written"},
      {"11: an empty list", "#1=PRODUCT_RELATED_PRODUCT_CATEGORY('tool',$,());", "",
       "line 5, #1: product_related_product_category.products takes at least one member, and has an empty "
       "list"},
      {"12: $ where a value is due", "#4=DIRECTION($,(1.,0.));", "",
       "line 5, #4: representation_item.name takes a string, and has $"},
      {"15: a missing instance", "#1=APPLICATION_CONTEXT('a');\n#2=UNHEARD_OF((#1,#30));", "a",
       "line 6, #2: it refers to #30, which is missing"},
      {"surrogates", R"(#1=APPLICATION_CONTEXT('\X2\D83DDD27\X0\');)", "🔧", ""},
      {"a doubled apostrophe on two lines", "#1=APPLICATION_CONTEXT('it'\n's');", "it's", ""},
      {"lines broken at a fixed column", "#1\n2=APPLICATION_CON\r\nTEXT('a');#3=X(1.\n5E\n3,#1\n2,.T\n.);",
       "a", ""},
      {"short and lower-case names", "#1=APPCNT('a'); #2 = application_context ( 'b' ) ;", "a|b", ""},
      {"every kind of parameter",
       "#1=!MINE(-1,+2.5E-3,1e5,.5,\"0FF\",.U.,$,*,((),(A(B(1)))),!T('x'),@3,#PI);", "", ""},
      {"several sections", "#1=APPCNT('a');ENDSEC;DATA('two',('S'));#2=PRODUCT_CONTEXT('',#1,'');", "a", ""},
      {"scopes", "#1=&SCOPE #2=APPCNT('in'); ENDSCOPE /#2/ APPCNT('out');", "out|in", ""},
      {"an older layout", "#1=APPLICATION_CONTEXT('a','b');", "a",
       "line 5, #1: application_context takes 1 parameters, and has 2; it is read as far as they fit"},
      {"a reference to the wrong entity",
       "#1=APPCNT('a');#2=PRDFFR('','',#1);\n#3=DIRECTION('',(1.));#4=PRDFFR('','',#3);", "a",
       "line 5, #2: product_definition_formation.of_product takes product, and has #1 (application_context)\n"
       "line 6, #4: product_definition_formation.of_product takes product, and has #3 (geometry)"},
  }));
  CAPTURE(fault);
  const auto exchange = read_text(step_file(data));
  CHECK(applications(*exchange) == texts);
  CHECK(notices_of(*exchange) == notices);
}

TEST_CASE("fault 6: one encoding holds for the whole file") {
  // The second string is also valid UTF-8, and the third ends in a byte that is a backslash in ASCII.
  const std::string text =
      step_file("#1=APPCNT('\xB3\xDD\xC2\xD6\xD6\xE1');#2=APPCNT('\xCF\xB5\xCD\xB3');#3=APPCNT('\xD5\x5C');");
  CHECK(applications(*read_text(text, {.encoding = "gbk"})) == "齿轮轴|系统|誠");
  CHECK_THAT(notices_of(*read_text(text)), Contains("line 5, #1: strings hold bytes beyond ASCII"));
  CHECK_THAT(error_of([&] { read_text(text, {.encoding = "klingon"}); }), Contains("no encoding"));

  const auto utf8 = read_text(step_file("#1=APPCNT('Ø \xD0\n\x96');#2=APPCNT('Ж é');#3=APPCNT('Ж\xD0');"));
  CHECK(applications(*utf8) == "Ø Ж|Ж é|Ж\uFFFD");
  CHECK_THAT(notices_of(*utf8), Contains("read as UTF-8") && Contains("#3: a string is not valid UTF-8"));
}

TEST_CASE("UTF-8 is not guessed for a file in which no string is UTF-8") {
  // In GBK: words that are valid UTF-8 beside one that is not, and a character that would begin one of UTF-8.
  for (const char* name : {"\xCF\xB5\xCD\xB3 \xCD\xBC \xD6\xE1", "\xCF\xB5\xCD\xB3\xEC\xB1"})
    CHECK(read_text(step_file(fmt::format("#1=APPCNT('{}');", name)))->encoding != "UTF-8");
  CHECK(applications(*read_text(step_file("#1=APPCNT('齿轮轴\xE8\xBD');"))) == "齿轮轴\uFFFD");
}

TEST_CASE("fault 10: what surrounds the file is a notice") {
  const std::string text = step_file("#1=APPCNT('a');");
  CHECK_THAT(notices_of(*read_text("\xEF\xBB\xBF" + text)), Contains("byte-order mark"));
  CHECK(notices_of(*read_text("From: me\n" + text + "bye")) ==
        "line 1: the text before ISO-10303-21; is not read\nline 8: the text after END-ISO-10303-21; is not "
        "read");
  std::string wide = "\xFF\xFE";
  for (const char letter : text) wide += {letter, '\0'};
  CHECK(applications(*read_text(wide)) == "a");
  CHECK_THAT(error_of([] { read_text("solid cube\n"); }), Contains("not a Part 21 file"));
}

TEST_CASE("faults 13 and 14: several schemas, unknown entities and large numbers") {
  const auto exchange = read_text(
      step_file("#18446744073709551615=APPCNT('far');#2=PRODUCT_CONTEXT('',#18446744073709551615,'');"
                "#7000000000=HOME_MADE(#2);",
                "'ONE','TWO { 1 0 }'"));
  CHECK(exchange->schemas == std::vector<std::string>{"ONE", "TWO { 1 0 }"});
  CHECK(exchange->instances == 3);
  CHECK(exchange->graph.find(2).follow("frame_of_reference").text("application") == "far");
  CHECK(notices_of(*exchange).empty());
}

TEST_CASE("fault 19: an instance of another file is external, not missing") {
  const auto exchange = read_text(replace_all(
      step_file("#1=PRODUCT_CONTEXT('',#9,'');"), "DATA;",
      "ANCHOR;<top>=#1{note:'x'};ENDSEC;REFERENCE;#9=<hub.stp#context>;@2=<hub.stp#mass>;ENDSEC;DATA;"));
  CHECK(notices_of(*exchange) ==
        "line 4, #9: it is external, in <hub.stp#context>; what depends on it is incomplete");
}

TEST_CASE("an error names its line and instance, and skip errors loads the rest") {
  const auto [data, message] = GENERATE(table<std::string_view, std::string_view>({
      {"#2=APPCNT('x',);", "line 6, #2: expected a parameter, found \");\""},
      {"#2=DIRECTION('',(-nan(ind),1.));", "line 6, #2: expected a parameter, found \"-nan"},  // fault 16
      {"#2=DIRECTION('',(1,5E,1.#INF));", "line 6, #2: expected an exponent"},
      {"#1=APPCNT('again');", "line 6, #1: it is defined twice, first on line 5"},  // fault 15
      {"#1=APPCNT('again');#2=APPCNT('x',);", "line 6, #1: it is defined twice, first on line 5"},
      {"#2=(", "line 7, #2: expected an entity name, found \"#3=APPCNT('b');\", in what begins on line 6"},
      {"#2=APPCNT('open);", "line 7, #2: expected a comma or a closing bracket"},
      {"#2=APPCNT('x')", "line 7, #2: expected a semicolon"},
      {"APPCNT('x');", "line 6: expected an instance number before APPCNT"},
      {"#18446744073709551616=X();", "line 6: expected an instance number that fits 64 bits"},
      {"=======", "line 6: expected an instance"},
  }));
  const std::string text = step_file(fmt::format("#1=APPCNT('a');\n{}\n#3=APPCNT('b');", data));
  CHECK_THAT(error_of([&] { read_text(text); }), Contains(std::string(message)) && Contains("skip errors"));
  const auto rest = read_text(text, {.skip_errors = true});
  CHECK(applications(*rest) == "a|b");
  CHECK_THAT(notices_of(*rest), Contains("skipped"));
}

TEST_CASE("the first word may be in lower case, and have comments around it") {
  const std::string start =
      GENERATE("iso-10303-21;", "ISO-10303-21 /* x */;", "/* ISO-10303-21; */ISO-10303-21;");
  const std::string text = step_file("#1=APPCNT('a');");
  CHECK(applications(*read_text(start + text.substr(text.find('\n')))) == "a");
}

TEST_CASE("a file cut off at any byte is refused") {
  const std::string text = step_file("#1=(A(1.5E3,'x''y')/* c */B((#1),.T.));");
  for (std::size_t size = text.find(';') + 1; size + 1 < text.size(); ++size) {
    CAPTURE(size);
    CHECK_THAT(error_of([&] { read_text(text.substr(0, size)); }), Contains("line "));
    CHECK(read_text(text.substr(0, size), {.skip_errors = true})->instances ==
          (size > text.find("));\nEND") + 2 ? 1 : 0));
  }
}

TEST_CASE("the edge of the window may fall anywhere in a statement") {
  const std::string data = "#1=APPCNT('a''b');/**/#22=X(1.5E+3,.T.,#1);";
  const std::size_t start = step_file(data).find('#');
  for (std::size_t inside = 0; inside < data.size() + 26; ++inside) {
    const std::string padding = "/*" + std::string(kWindowBytes - start - inside - 4, ' ') + "*/";
    const auto exchange = read_text(step_file(padding + data));
    CHECK(applications(*exchange) == "a'b");
    CHECK(exchange->instances == 2);
  }
}

TEST_CASE("input past a limit is refused, even with skip errors") {
  const auto refusal = [](const std::string& data) {
    return error_of([&] { read_text(step_file(data), {.skip_errors = true}); });
  };
  const auto nested = [](std::size_t depth) {
    return "#1=X" + std::string(depth, '(') + std::string(depth, ')') + ";";
  };
  CHECK(refusal(nested(kMaxNesting)) == "(no error)");
  CHECK_THAT(refusal(nested(100'000)), Contains("line 5, #1: brackets nest past the limit of 64"));
  CHECK_THAT(refusal("#1=X('" + std::string(kMaxTokenBytes + 1, 'a')), Contains("past the limit of 16 MiB"));
}

TEST_CASE("fault 18: containers are told apart by their first bytes") {
  const Scratch scratch;
  const std::string text = step_file("#1=APPCNT('packed');");
  const std::string packed = gzip(scratch, text);
  const auto zip_of = [&](const std::vector<std::pair<std::string, std::string>>& entries) {
    return contents(write_zip(scratch.path("zip"), entries));
  };
  CHECK(applications(*read_path(scratch.write("a.stpZ", packed))) == "packed");
  CHECK(applications(*read_path(scratch.write("b.stpZ", zip_of({{"read.me", ""}, {"t.STEP", text}})))) ==
        "packed");

  const auto refusal = [&](const std::string& bytes) {
    return error_of([&] { read_path(scratch.write("c", bytes)); });
  };
  CHECK_THAT(refusal(packed.substr(0, packed.size() - 3)), Contains("damaged gzip file"));
  CHECK_THAT(refusal(zip_of({{"a.stp", text}, {"b.stp", text}})), Contains("zip archive with 2 STEP files"));
  CHECK_THAT(refusal(packed + gzip(scratch, std::string(1 << 20, 'x'), 300)),
             Contains("expands past the limit"));
}

TEST_CASE("attributes are found by name in simple and complex instances") {
  const auto exchange = read_text(step_file(
      "#1=(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.METRE.)UNHEARD_OF(1));"
      "#2=(LENGTH_MEASURE_WITH_UNIT()MEASURE_WITH_UNIT(LENGTH_MEASURE(+2.5),#1)REPRESENTATION_ITEM('gap'));"
      "#3=REPRESENTATION('r',(#2,#2),$);#4=CHARACTERIZED_LOCATION_OBJECT('c',$,'id','l',$);#5=DIRECTION('',("
      "1.));"));
  const Graph& graph = exchange->graph;
  CHECK(graph.find(2)["value_component"].number() == 2.5);
  CHECK(graph.find(2).follow("unit_component")["prefix"].enumeration() == "MILLI");
  CHECK(graph.find(2).users("representation", "items") == std::vector{graph.find(3)});
  CHECK(graph.find(4).text("location.name") == "l");
  CHECK(graph.find(3).follow("context_of_items").follow("nothing").text("name").empty());
  CHECK(!graph.find(5));
  const auto shapes = read_text(step_file("#5=DIRECTION('',(1.));#6=DIRECTION('',(1.));"
                                          "#7=SHAPE_REPRESENTATION('',(#5,#8),$);#8=FACE('',#6);"),
                                {.with_geometry = true});
  CHECK(shapes->graph.find(5).is("direction"));
  CHECK_FALSE(shapes->graph.find(6));
}

TEST_CASE("parameters of any length come back from a graph") {
  for (const std::size_t length : {0, 1, 126, 127, 128, 16'383, 16'384, 70'000}) {
    const std::string text(length, 'x');
    const auto exchange = read_text(step_file(fmt::format(
        "#0=APPCNT('{0}');#255=PRDCNT('''{0}',#0,'');#18446744073709551615=PRODUCT('{0}','n',$,(#255,#255));"
        "#256=PRDFFR('{0}',$,#18446744073709551615);",
        text)));
    const Instance product = exchange->graph.find(256).follow("of_product");
    CHECK(product.text("id") == text);
    CHECK(product.text("name") == "n");
    const std::vector<Instance> contexts = product.follow_all("frame_of_reference");
    REQUIRE(contexts.size() == 2);
    CHECK(contexts.back().text("name") == "'" + text);
    CHECK(contexts.back().follow("frame_of_reference").text("application") == text);
  }
}

TEST_CASE("no sort of finding that bears on answers is hidden behind another") {
  Findings findings;
  for (std::uint64_t n = 1; n <= 30; ++n) {
    findings.add(kOtherFile, {n, n}, fmt::format("\"part {}.stp\" is missing", n));
    findings.add(kOddEscape, {n, n}, "an escape is odd");
  }
  findings.add(kOtherFile, {31, 31}, "\"top.stp\" leads back");
  const std::vector<std::string> lines = findings.summary();
  REQUIRE(lines.size() == 9);
  CHECK_THAT(lines[3], Catch::StartsWith(R"(the same holds for #4 ("part 4.stp"), #5)") &&
                           Catch::EndsWith("30 times in all"));
  CHECK(lines[4] == R"(line 31, #31: "top.stp" leads back)");
  CHECK(lines[8] == R"(27 more of the kind "odd escape")");
}

TEST_CASE("the writer spells instances by the table of entities") {
  std::string text;
  ExchangeWriter out([&](std::string_view bytes) { text += bytes; }, mim_dictionary(),
                     {"d", "s", {"A", "B"}});
  out.begin_section("first", "A");
  const Ref metre = out.share("si_unit+length_unit", {std::nullopt, Argument::enumeration("metre")});
  CHECK(out.share("si_unit+length_unit", {std::nullopt, Argument::enumeration("metre")}) == metre);
  out.begin_section("second", "B");
  out.add("cartesian_point", {"it's \\ é\n", Argument::list({3e-12, 1234567.5, 2.0, 1e22})});  // fault 16
  out.finish();
  CHECK_THAT(text,
             Contains("DATA('first',('A'));\n#1=(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT($,.METRE.));\nENDSEC;\n"));
  CHECK_THAT(text,
             Contains(R"(#2=CARTESIAN_POINT('it''s \\ \X2\00E9000A\X0\',(3.E-12,1234567.5,2.,1.E+22));)"));
  CHECK(notices_of(*read_text(text)).empty());
}

TEST_CASE("any text comes back from a string") {
  const std::vector<std::string> pieces{"'", "\\", "S", "X",  "2", "0",  "P",   "A",
                                        "N", "\n", "é", "🔧", ";", "/*", {'\0'}};
  std::mt19937 random(21);
  for (int round = 0; round < 200; ++round) {
    std::string text;
    for (std::size_t i = random() % 12; i > 0; --i) text += pieces[random() % pieces.size()];
    REQUIRE(applications(*read_text(step_file("#1=APPCNT('" + encode_string(text) + "');"))) == text);
  }
}

// The rows of a table of the standards, without its heading.
std::vector<std::vector<std::string>> rows_of(std::string_view name) {
  std::vector<std::vector<std::string>> rows;
  const std::string text = contents(shared_file(name));
  for (const std::string_view line : split(std::string_view(text).substr(text.find('\n') + 1), '\n')) {
    const auto cells = split(line, '\t');
    if (cells.size() == 3) rows.emplace_back(cells.begin(), cells.end());
  }
  return rows;
}

// The tables have these two as AP242 does, and the dictionary follows AP239.
bool is_of_no_ap239_schema(std::string_view entity) {
  return entity == "product_as_individual" || entity == "product_as_realised";
}

TEST_CASE("the table of entities agrees with the published schemas", "[.shared]") {
  CHECK(mim_dictionary().is_subtype("PACKAGED_COMPONENT", "product_definition"));
  CHECK(!mim_dictionary().is_subtype("product_definition", "packaged_component"));
  for (const auto& [dictionary, file] : {std::pair(&mim_dictionary(), "standards/mim-entities.tsv"),
                                         std::pair(&arm_dictionary(), "standards/ap239-arm-entities.tsv")}) {
    for (const auto& row : rows_of(file)) {
      if (dictionary == &mim_dictionary() && is_of_no_ap239_schema(row[0])) continue;
      const Entity& entity = dictionary->at(row[0]);
      const auto published = split(row[2], ';');
      CAPTURE(entity.name);
      REQUIRE(entity.parameters.size() == (row[2].empty() ? 0 : published.size()));
      for (std::size_t i = 0; i < entity.parameters.size(); ++i) {
        const auto& each = *entity.parameters[i];
        const std::string_view type = entity.derives(each) ? "*" : each.optional ? "optional" : "";
        CHECK(trim(published[i]).starts_with(fmt::format("{}.{}: {}", each.owner->name, each.name, type)));
      }
    }
  }
  for (const auto& row : rows_of("standards/ap239-mim-entities.tsv")) {
    const Entity* entity = mim_dictionary().find(row[0]);
    CAPTURE(row[0]);
    if (entity != nullptr)
      CHECK(entity->parameters.size() == (row[2].empty() ? 0 : split(row[2], ';').size()));
  }
  for (const auto& row : rows_of("standards/mim-subtypes.tsv")) {
    if (is_of_no_ap239_schema(row[0])) continue;
    const Entity& entity = mim_dictionary().at(row[0]);
    CAPTURE(entity.name);
    CHECK(std::to_string(entity.parameters.size()) == row[1]);
    for (const std::string_view place : split(row[2], ' ')) {
      const Entity& supertype = mim_dictionary().at(split(place, '@')[0]);
      CHECK(entity.is(supertype.name));
      if (supertype.attributes.empty()) continue;
      CHECK(entity.parameters.at(std::stoul(std::string(split(place, '@')[1]))) ==
            supertype.attributes.data());
    }
  }
}

}  // namespace
}  // namespace stepstore::test
