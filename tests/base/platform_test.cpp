#include <fmt/format.h>
#include <sqlite3.h>

#include <algorithm>
#include <catch2/catch.hpp>
#include <memory>
#include <string>
#include <vector>

#include "stepstore/stepstore.hpp"
#include "store/base/files.hpp"
#include "store/base/platform/code_pages.hpp"
#include "store/base/text.hpp"
#include "store/db/database.hpp"
#include "store/db/sqlite_features.hpp"
#include "tests/support/cases.hpp"
#include "tests/support/errors.hpp"
#include "tests/support/files.hpp"

namespace stepstore::test {

TEST_CASE("a store and its change file may have any name, however long their path") {
  const Scratch scratch;
  std::string directory = scratch.directory();
  for (int depth = GENERATE(1, 6); depth > 0; --depth) {
    directory += "/ангар 🛩 " + std::string(50, 'x');
    platform::make_directory(directory);
  }
  const std::string path = directory + "/零件𐐀.db";
  Store(path).execute("add part P; export changes to ?", {directory + "/día.changes"});
  std::vector<std::string> names = platform::list_directory(directory);
  std::ranges::sort(names);
  CHECK(names == std::vector<std::string>{"día.changes", "零件𐐀.db"});

  Store other(scratch.path("other.db"));
  other.execute("merge ?", {directory + "/día.changes"});
  CHECK(ask(other, "changes select store") == std::vector<std::string>{"零件𐐀.db"});
  CHECK_THAT(
      error_of([&] { Store(path).execute("export changes to ? overwrite", {directory + "/./零件𐐀.db"}); }),
      Catch::Contains("is the store itself"));
}

TEST_CASE("a first change that fails leaves no file") {
  const Scratch scratch;
  Store store(scratch.path("a.db"));
  CHECK_THROWS_AS(store.execute("add unit U of NOTHING"), Error);
  CHECK(platform::list_directory(scratch.directory()).empty());
}

TEST_CASE("files and directories are told apart, renamed and removed") {
  const Scratch scratch;
  const std::string file = scratch.write("file", "abc");
  CHECK(platform::status(file).size == 3);
  CHECK(file_name(platform::real_path(file)) == "file");
  CHECK_FALSE(is_same_file(file, scratch.write("twin", "abc")));
  CHECK_FALSE(is_same_file(scratch.path("absent"), scratch.path("absent")));
  CHECK_THAT(error_of([&] { contents(scratch.directory()); }), Catch::Contains("not a regular file"));
  CHECK_THAT(error_of([&] { contents(scratch.path("absent")); }), Catch::Contains("cannot read"));
  platform::remove_if_empty(file);
  CHECK(file_exists(file));

  for (const char* name : {"full", "empty"}) platform::make_directory(scratch.path(name));
  platform::rename(file, scratch.path("full/file"));
  platform::rename(scratch.path("full"), scratch.path("empty"));
  CHECK(contents(scratch.path("empty/file")) == "abc");
  remove_tree(scratch.path("empty"));
  CHECK(platform::list_directory(scratch.directory()) == std::vector<std::string>{"twin"});
}

TEST_CASE("code pages convert up to a broken or unfinished character") {
  using Stop = platform::Converter::Stop;
  auto [encoding, input, text, stop] = GENERATE(table<std::string, std::string, std::string, Stop>({
      {"windows-1251", "\xC0\xED\xE3\xE0\xF0", "Ангар", Stop::done},
      {"iso-8859-2", "\xA3", "Ł", Stop::done},
      {"gbk", "\xC1\xE3\xBC\xFE\xC1", "零件", Stop::inside_character},
      {"utf-16be", "\xD8\x3D\xDE\xE9\x04\x10\xD8\x3D", "🛩А", Stop::inside_character},
      {"utf-32le", std::string("\xE9\xF6\x01\x00", 4), "🛩", Stop::done},
      {"utf-8", "é\n\xFF and more", "é\n", Stop::invalid},
  }));
  const platform::Converter converter(encoding);
#if defined(STEPSTORE_CORE) && !defined(_WIN32)
  // The C library of a cross compiler comes without iconv's modules, and only exchange/ needs them.
  if (!converter.is_open())
    return fmt::print(stderr, "SKIPPED: this system lacks the code page {}\n", encoding);
#endif
  REQUIRE(converter.is_open());
  std::string output;
  CHECK(converter.convert(input, output) == stop);
  CHECK(output == text);
  CHECK_FALSE(platform::Converter(encoding + "0x").is_open());
}

TEST_CASE("an SQLite without R*Tree is refused by name") {
  sqlite3* opened = nullptr;
  REQUIRE(sqlite3_open(":memory:", &opened) == SQLITE_OK);
  const std::unique_ptr<sqlite3, int (*)(sqlite3*)> connection(opened, sqlite3_close);
  CHECK_NOTHROW(require_sqlite_features(opened));
  sqlite3_drop_modules(opened, nullptr);
  CHECK_THAT(error_of([&] { require_sqlite_features(opened); }), Catch::Contains("needs: R*Tree"));
}

TEST_CASE("a store asks for syncs that reach the medium") {
  const Scratch scratch;
  CHECK(Database(scratch.path("a.db"), {OpenOptions::Mode::create}).integer("PRAGMA fullfsync") == 1);
}

TEST_CASE("a number is read exactly, or not at all") {
  CHECK(parse_number("+0.1") == 0.1);
  CHECK(parse_number("0.0e-999") == 0.0);
  for (const char* text : {"1e-999", "1e999", "inf", "nan", "0x10", "1,5", " 1", "1e", ""})
    CHECK_FALSE(parse_number(text));
}

}  // namespace stepstore::test
