#include <catch2/catch.hpp>

#include "exchange/idf/import.hpp"
#include "store/base/compression.hpp"
#include "store/check.hpp"
#include "store/connection.hpp"
#include "store/journal/lineage.hpp"
#include "store/merge/change_file.hpp"
#include "store/merge/merge.hpp"
#include "store/merge/undo.hpp"
#include "store/model/locations/locations.hpp"
#include "store/model/products/products.hpp"
#include "store/model/sources/sources.hpp"
#include "tests/merge/contents.hpp"
#include "tests/support/errors.hpp"
#include "tests/support/files.hpp"

namespace stepstore {
namespace {

using Catch::Contains;

struct TwoCopies {
  test::Scratch scratch;
  Monitor monitor;
  Connection a{scratch.path("a.db"), {}, monitor};
  Connection b{scratch.path("b.db"), {}, monitor};
  std::string file = scratch.path("day.changes");

  static void write(Connection& store, const std::function<void(Writer&)>& work) {
    store.write("", {}, work);
  }
  static void merge_into(Connection& store, const std::string& peer) {
    write(store, [&](Writer& writer) { merge(writer, peer); });
  }
  void export_a() { export_changes(a.db(), changes_beyond(a.db(), {}), file, Overwrite::yes, monitor); }
  std::string refusal_of(const std::string& peer) {
    const test::Lines before = test::model_of(b.db());
    std::string error = test::error_of([&] { merge_into(b, peer); });
    REQUIRE(test::model_of(b.db()) == before);
    return error;
  }
  TwoCopies() {
    write(a, [](Writer& writer) { add_location(writer, {"CPH"}, {}); });
    write(b, [](Writer& writer) { add_location(writer, {"OSL"}, {}); });
  }
};

TEST_CASE_METHOD(TwoCopies, "a change file that is cut off or altered anywhere is refused") {
  export_a();
  const std::string whole = test::contents(file);
  for (std::size_t at = 0; at < whole.size(); ++at) {
    CAPTURE(at);
    std::string altered = whole;
    altered[at] ^= 1;
    for (const std::string& bytes : {altered, whole.substr(0, at)}) {
      const std::string damaged = scratch.write("damaged", bytes);
      REQUIRE_THAT(test::error_of([&] { merge_into(b, damaged); }),
                   Contains("damaged or cut off") || Contains("neither a store nor a change file"));
    }
  }
  CHECK(b.db().integer("SELECT count(*) FROM change") == 1);
}

TEST_CASE_METHOD(TwoCopies, "a sound checksum does not vouch for what the file says") {
  Tables tables(a.db());
  const Table& moves = tables.get("applied_location_assignment");
  const Cells dangling{1, 2, {}, {}, {}};
  struct Case {
    Operation operation;
    std::string id;  // the true one, if empty
    std::string error;
  };
  for (const Case& forged : std::vector<Case>{
           {{Action::insert, &moves, 3, {}, dangling}, std::string(32, 'a'), "does not match its id"},
           {{Action::insert, &moves, 3, {}, dangling}, "xyz", "the header of a change is damaged"},
           {{Action::insert, &moves, 3, {}, dangling},
            "",
            "refers to a row of location that no change added"},
           {{Action::erase, &moves, 3, dangling}, "", "alters a row of applied_location_assignment"},
           {{Action::insert, &moves, 3, {}, Cells(5)}, "", "NOT NULL"},
           {{Action::insert, &moves, 3, {}, {1, 2, {}, {}, "\xFF"}}, "", "must be UTF-8"},
           {{Action::insert, &tables.get("source"), 3, {}, Cells{"f", std::string(64, '0'), 1, {}, {}, {}}},
            "",
            "imported file is missing"},
       }) {
    Operation operation = forged.operation;
    (operation.after.empty() ? operation.before : operation.after).resize(operation.table->columns.size());
    BlockEncoder block;
    block.add(operation);
    ChangeFileWriter out(file, Overwrite::yes, {});
    out.change({forged.id.empty() ? change_id({}, {}, sha256(block.bytes())) : forged.id, {}, {}});
    out.block(compress(block.bytes()));
    out.commit();
    CHECK_THAT(refusal_of(file), Contains(forged.error));
  }
}

TEST_CASE_METHOD(TwoCopies, "a peer's store is left as it is, and refused if its journal has been altered") {
  a.db().run("UPDATE change SET reason = 'forged'");
  CHECK_THAT(refusal_of(a.path()), Contains("does not match its id"));
  a.db().run("UPDATE change SET reason = NULL");
  const std::string before = test::contents(a.path());
  merge_into(b, a.path());
  CHECK(b.db().texts("SELECT id FROM location ORDER BY id") == test::Lines{"CPH", "OSL"});
  CHECK(test::contents(a.path()) == before);
}

TEST_CASE_METHOD(TwoCopies, "an import is undone and redone exactly, and its files travel with it") {
  const test::Lines before = test::model_of(a.db());
  write(a,
        [](Writer& writer) { idf::import_board(writer, test::project_file("examples/logger.emn"), {}, {}); });
  const test::Lines imported = test::model_of(a.db());
  write(a, [](Writer& writer) { undo(writer, {2}); });
  CHECK(test::model_of(a.db()) == before);

  export_a();
  Connection c(scratch.path("c.db"), {}, monitor);
  merge_into(c, GENERATE(true, false) ? file : a.path());
  write(c, [](Writer& writer) { undo(writer, {3}); });
  CHECK(test::model_of(c.db()) == imported);
  std::string bytes;
  read_source(c.db(), c.db().integer("SELECT key FROM source WHERE name = 'logger.emn'").value(), monitor,
              [&](std::string_view block) { bytes += block; });
  CHECK(bytes == test::contents(test::project_file("examples/logger.emn")));
}

TEST_CASE_METHOD(TwoCopies, "the undo of many rows leaves references checked") {
  write(a, [](Writer& writer) {
    for (int i = 0; i < 250; ++i) add_part(writer, {"N" + std::to_string(i)});
  });
  write(a, [](Writer& writer) {
    undo(writer, {writer.db().integer("SELECT max(number) FROM change").value()});
  });
  CHECK_FALSE(a.db().exists("SELECT 1 FROM product WHERE id GLOB 'N*'"));
  CHECK(a.db().integer("PRAGMA foreign_keys") == 1);
  Monitor quiet;
  CHECK(check_store(a.db(), quiet).empty());
}

TEST_CASE_METHOD(TwoCopies, "edits that the table admits only apart are a conflict") {
  constexpr std::string_view kTable = "applied_classification_assignment";
  Key row = 0;
  Key link = 0;
  write(a, [&](Writer& writer) {
    row = add_location(writer, {"DK"}, "country");
    link = add_link(writer, row, find_location(writer.db(), "CPH", {}).value(), kContains);
  });
  merge_into(b, a.path());
  // Exactly one of the two references must be set.
  write(a, [&](Writer& writer) {
    writer.update(kTable, row, {{"location", {}}, {"location_relationship", link}});
  });
  write(b, [](Writer& writer) { add_location(writer, {"BLL"}, {}); });
  write(b, [&](Writer& writer) {
    writer.update(kTable, row, {{"location", find_location(writer.db(), "OSL", {})}});
  });
  merge_into(b, a.path());
  merge_into(a, b.path());
  CHECK(test::model_of(a.db()) == test::model_of(b.db()));
  CHECK(a.db().texts("SELECT rule FROM conflict") == test::Lines{"edit"});
}

TEST_CASE_METHOD(TwoCopies, "a change file of format 1 stays readable") {
  const std::string records = test::contents(test::project_file("tests/fuzz/seeds/changes/file"));
  merge_into(a, scratch.write("old.changes", records + sha256(records)));
  CHECK(a.db().texts("SELECT id FROM product ORDER BY id") == test::Lines{"B", "C", "P", "S", "T"});
  CHECK(a.db().text("SELECT author FROM change WHERE reason = 'seed'") == "ana");
}

TEST_CASE("a key is made as the description of the format says") {
  CHECK(make_key({"part", "E190"}) == 4879014540505909004);
}

}  // namespace
}  // namespace stepstore
