// Each released format has a sample, version-N.tar.gz: a store, a change file and an archive of the same
// history, as that release wrote them. A sample is never written again.

#include <catch2/catch.hpp>

#include "store/base/files.hpp"
#include "store/db/format.hpp"
#include "tests/support/cases.hpp"
#include "tests/support/fleet.hpp"
#include "tests/support/samples.hpp"

namespace stepstore::test {
namespace {

void check_sample(Store& store, const Scratch& scratch) {
  CHECK(ask(store, "history slot JET-1/LEFT select unit, from, reason") ==
        Lines{"E1 | 2019-04-01 | overhaul", "E4 | 2022-03-10 | overhaul", "E3 | 2024-11-05 | -"});
  CHECK(ask(store, "unit E1 select used(hours), location, name") == Lines{"11400 | OSL | Ældste"});
  CHECK(ask(store, "locations within 250 km of location CPH select id") == Lines{"BLL", "CPH"});
  CHECK(ask(store, "representations of location SHOP select summary") == Lines{"Airport: hall 2"});
  CHECK(ask(store, "conflicts select rule") == Lines{"capacity"});
  CHECK(ask(store, "count changes where author = 'tablet'") == Lines{"2"});
  CHECK(ask(store, "count components") == Lines{"17"});
  CHECK(ask(store, "count violations") == Lines{"3"});
  CHECK(ask(store, "count locations where id = 'TYPO'") == Lines{"0"});
  for (const std::string& finding : ask(store, "check")) {
    CHECK_THAT(finding, !Catch::StartsWith("derived") && !Catch::StartsWith("journal") &&
                            !Catch::StartsWith("reference") && !Catch::StartsWith("file"));
  }
  store.execute("export source 'trolley.stp' to ?", {scratch.path("trolley.stp")});
  CHECK(ask(store, "source 'trolley.stp' select bytes") ==
        Lines{std::to_string(contents(scratch.path("trolley.stp")).size())});

  // Keys are part of the format: a thing added now must be the thing that was added then.
  Store(scratch.path("today.db")).execute("add part CF34; add unit E1 of CF34");
  store.execute("merge ?", {scratch.path("today.db")});
  CHECK(ask(store, "count units where id = 'E1'") == Lines{"1"});
}

void check_maintenance(Store& store, const Scratch& scratch) {
  CHECK(ask(store, "deadlines of unit A1 at 2025-02-01 select task, remaining") == Lines{"LIFE | 300"});
  CHECK(ask(store, "jobs select unit, task") == Lines{"E1 | OVERHAUL"});
  CHECK(ask(store, "unit E5 select status") == Lines{"in repair"});
  CHECK(ask(store, "unit E1 select supplier") == Lines{"Nordic Leasing"});
  CHECK(ask(store, "units where id in ('A8', 'A9') select id, readings.value order by id") ==
        Lines{"A8 | 5", "A9 | 90"});
  store.execute("export document 'certificate.txt' to ?", {scratch.path("certificate.txt")});
  CHECK(contents(scratch.path("certificate.txt")) == "released to service\n");
}

}  // namespace

TEST_CASE("what each release wrote still opens, whole") {
  const int version = GENERATE(range(1, kFormatVersion + 1));
  const std::string way = GENERATE(as<std::string>(), "store", "changes", "archive");
  CAPTURE(version, way);
  const Sample scratch(version);

  Store store(scratch.path(way == "store" ? "sample.db" : "new.db"));
  if (way == "changes") store.execute("merge ?", {scratch.path("sample.changes")});
  if (way == "archive") {
    CHECK(ask(store, "verify ?", {scratch.path("sample-bag")}).empty());
    store.execute("restore ?", {scratch.path("sample-bag")});
  }
  check_sample(store, scratch);
  if (version >= 2) check_maintenance(store, scratch);
}

}  // namespace stepstore::test
