#include <sys/stat.h>

#include <catch2/catch.hpp>
#include <filesystem>

#include "exchange/archive/archive.hpp"
#include "exchange/archive/bag.hpp"
#include "store/base/text.hpp"
#include "store/connection.hpp"
#include "tests/merge/contents.hpp"
#include "tests/support/errors.hpp"
#include "tests/support/fleet.hpp"

using namespace stepstore;
using namespace stepstore::test;
using Catch::Contains;
namespace fs = std::filesystem;

namespace {

// A bag with any payload, in a directory of its own.
struct Bag {
  Bag() {
    work.write("data/a.txt", "abc");
    work.write("data/odd/100%25\r\n.txt", "");
    archive::seal_bag(work, "", monitor);
  }

  [[nodiscard]] std::string path(std::string_view name) const { return work.prepare(name); }
  [[nodiscard]] std::string read(std::string_view name) const { return contents(path(name)); }

  void write(std::string_view name, std::string_view bytes) const {
    fs::remove(path(name));
    work.write(name, bytes);
  }

  // As someone would who also mends the tag manifest.
  void rewrite(std::string_view name, std::string_view from, std::string_view to) {
    const auto digest = [&] {
      return archive::digest_of_file(path(name), Digest::Algorithm::sha512, monitor);
    };
    const std::string before = digest();
    REQUIRE_THAT(read(name), Contains(std::string(from)));
    write(name, replace_all(read(name), from, to));
    write("tagmanifest-sha512.txt", replace_all(read("tagmanifest-sha512.txt"), before, digest()));
  }

  std::string findings() {
    std::string text;
    for (const Finding& finding : archive::validate_bag(work.root(), monitor))
      text += finding.rule + ": " + finding.message + "\n";
    return text;
  }

  archive::WorkDirectory work;
  Monitor monitor;
};

// The example fleet and an archive of it.
struct Archived : Fleet {
  Archived() { store.execute("archive ?", {bag}); }

  std::string verify() { return join(ask(nowhere, "verify ?", {bag}), "\n"); }

  // Makes a valid bag of whatever the payload now is.
  void reseal() const {
    Monitor monitor;
    archive::WorkDirectory fresh(bag);
    fs::rename(bag + "/data", fresh.prepare("data"));
    archive::seal_bag(fresh, "", monitor);
    fresh.publish(bag, Overwrite::yes);
  }

  [[nodiscard]] auto entries() const {
    return std::distance(fs::directory_iterator(scratch.directory()), {});
  }

  Store store{path};
  Store nowhere{scratch.path("new.db")};
  std::string bag = scratch.path("bag");
};

// The SHA-512 of "abc", from FIPS 180.
const std::string kAbc =
    "ddaf35a193617abacc417349ae20413112e6fa4e89a97ea20a9eeee64b55d39a"
    "2192992a274fc1a836ba3c23a3feebbd454d4423643ce80e2a9ac94fa54ca49f";
const std::string kManifest = "manifest-sha512.txt";

}  // namespace

TEST_CASE_METHOD(Bag, "a bag has the tag files of RFC 8493") {
  CHECK(read("bagit.txt") == "BagIt-Version: 1.0\nTag-File-Character-Encoding: UTF-8\n");
  CHECK_THAT(read("bag-info.txt"),
             Catch::Matches("Bagging-Date: \\d{4}-\\d\\d-\\d\\d\nPayload-Oxum: 3\\.2\n"));
  CHECK_THAT(read(kManifest), Catch::StartsWith(kAbc + "  data/a.txt\n") &&
                                  Catch::EndsWith("  data/odd/100%2525%0D%0A.txt\n"));
  CHECK_THAT(read("tagmanifest-sha512.txt"),
             Catch::Matches("\\w+  bag-info.txt\n\\w+  bagit.txt\n\\w+  manifest-sha512.txt\n"));
  CHECK(findings().empty());
}

TEST_CASE_METHOD(Bag, "a bag stays valid in every spelling that RFC 8493 allows, and with blank lines") {
  rewrite(kManifest, kAbc + "  ", ascii_upper(kAbc) + "\t");
  rewrite(kManifest, "%0D%0A", "%0d%0a");
  rewrite(kManifest, "\n", "\r\r");
  rewrite("bagit.txt", "\n", "\r\n");
  rewrite("bag-info.txt", "Payload-Oxum: 3.2\n", "Note: a long\n Payload-Oxum: 1.1\npayload-oxum:\t3.2");
  write("notes/unlisted.txt", "a tag file");
  CHECK(findings().empty());
}

TEST_CASE("each kind of damage to a bag is found") {
  const auto listing = [](const std::string& path) {
    return [=](Bag& bag) { bag.rewrite(kManifest, "a.txt\n", "a.txt\n" + kAbc + " " + path + "\n"); };
  };
  const auto link_away = [](const std::string& name) {
    return [=](Bag& bag) {
      fs::rename(bag.path(name), bag.path("moved"));
      fs::create_symlink(bag.path("moved"), bag.path(name));
    };
  };
  const std::vector<std::pair<std::function<void(Bag&)>, std::string>> cases{
      {[](Bag& bag) { bag.write("data/a.txt", "abd"); }, R"(digest: "data/a.txt" does not match)"},
      {[](Bag& bag) { bag.write("bag-info.txt", "Note: x\n"); }, R"(digest: "bag-info.txt" does not match)"},
      {[](Bag& bag) { bag.write("data/.hidden", ""); },
       R"(extra: "data/.hidden" is not in manifest-sha512.txt)"},
      {[](Bag& bag) { bag.write("manifest-md5.txt", ""); }, R"("manifest-md5.txt" is not in tagmanifest)"},
      {[](Bag& bag) { bag.write("manifest-sha256.txt", kAbc.substr(64) + " data/a.txt"); },
       "its digest in manifest-sha256.txt"},
      {[](Bag& bag) { fs::remove(bag.path("data/a.txt")); }, R"(missing: "data/a.txt")"},
      {[](Bag& bag) { fs::remove(bag.path(kManifest)); }, R"(missing: "manifest-sha512.txt")"},
      {[](Bag& bag) { fs::remove(bag.path("tagmanifest-sha512.txt")); },
       R"(missing: "tagmanifest-sha512.txt")"},
      {[](Bag& bag) { bag.rewrite("bag-info.txt", "3.2", "4.2"); },
       "Payload-Oxum 4.2, and that of the payload is 3.2"},
      {[](Bag& bag) { bag.rewrite("bag-info.txt", "3.2", "3.2\nPayload-Oxum: 3.2"); }, "more than one"},
      {[](Bag& bag) { bag.rewrite("bagit.txt", "1.0", "2.0"); }, R"(declares BagIt "2.0")"},
      {[](Bag& bag) {
         bag.rewrite("bagit.txt", "BagIt",
                     "\xEF\xBB\xBF"
                     "BagIt");
       },
       "byte-order mark"},
      {[](Bag& bag) { bag.rewrite(kManifest, kAbc, "abc"); }, "line 1 is not 128 hexadecimal digits"},
      {[](Bag& bag) { fs::resize_file(bag.path(kManifest), 1ULL << 27); }, "the limit is"},
      {[](Bag& bag) { ::mkfifo(bag.path("data/pipe").c_str(), 0600); },
       R"(path: "data/pipe" is a symbolic link or a special)"},
      {listing("data/a.txt"), "line 2 lists \"data/a.txt\" a second time"},
      {listing("bagit.txt"), "does not belong in manifest-sha512.txt"},
      {listing("data/odd"), R"(missing: "data/odd")"},
      {listing("data/../../a.txt"), "leads outside the bag"},
      {listing("/a.txt"), "leads outside the bag"},
      {listing("~/a.txt"), "leads outside the bag"},
      {link_away("data/a.txt"), R"(path: "data/a.txt" is a symbolic link)"},
      {link_away("data"), R"(missing: "data/a.txt")"},
      {link_away(kManifest), R"(path: "manifest-sha512.txt" is a symbolic link)"},
  };
  for (const auto& [damage, finding] : cases) {
    Bag bag;
    damage(bag);
    CHECK_THAT(bag.findings(), Contains(finding));
  }
}

TEST_CASE_METHOD(Archived, "restore brings back every row, change, source and conflict") {
  const std::string log = "unit,part,host,slot,from\nE6,CF34,JET-1,LEFT,2025-01-01\n";
  store.execute("import installations from ? keep conflicts; import ?; archive ? overwrite",
                {scratch.write("log.csv", log), project_file("examples/logger.emn"), bag + "/"});
  CHECK_THAT(verify(), Catch::Equals(""));
  CHECK_FALSE(file_exists(scratch.path("new.db")));

  nowhere.execute("restore ?", {bag});
  Database original(path, {});
  Database restored(scratch.path("new.db"), {});
  CHECK(model_of(restored) == model_of(original));
  for (const char* question : {"changes", "conflicts", "sources", "check"}) {
    CHECK_FALSE(ask(store, question).empty());
    CHECK(ask(nowhere, question) == ask(store, question));
  }
  CHECK(contents(bag + "/data/sources/0001-logger.emn") == contents(project_file("examples/logger.emn")));
  CHECK(contents(bag + "/data/schema.sql") == contents(project_file("schema.sql")));
  CHECK_THAT(contents(bag + "/data/journal.txt"), Contains("reason \"bird strike\""));
}

TEST_CASE_METHOD(Archived, "a conflict that no import keeps is archived, verified and restored") {
  const std::string tablet = scratch.path("tablet.db");
  Store(tablet).execute("merge ?; update slot E190/LEFT with id = 'TAIL'", {path});
  store.execute("add slot TAIL on unit JET-1; merge ?; archive ? overwrite", {tablet, bag});
  CHECK_THAT(contents(bag + "/data/README.txt"), Contains("2 things are called slot JET-1/TAIL"));
  CHECK_THAT(verify(), Catch::Equals(""));
  nowhere.execute("restore ?", {bag});
  CHECK(ask(nowhere, "changes") == ask(store, "changes"));

  // As release 1 named the protocol.
  scratch.write("bag/data/product-data.stp",
                replace_all(contents(bag + "/data/product-data.stp"), "'product_life_cycle_support'",
                            "'ap239_product_life_cycle_support_mim_lf'"));
  reseal();
  CHECK_THAT(verify(), Catch::Equals(""));

  scratch.write("bag/data/product-data.stp",
                replace_all(contents(bag + "/data/product-data.stp"), "leak", "worn"));
  reseal();
  CHECK_THAT(verify(), Contains(R"(reason = "worn")"));
}

TEST_CASE_METHOD(Archived, "the SQL that an archive offers its reader lists the installations") {
  const std::string description = contents(bag + "/data/README.txt");
  const std::size_t start = description.find("SELECT");
  Database archived(bag + "/data/store.db", {});
  Lines stays;
  append_rows(archived, "stay", description.substr(start, description.find(';', start) - start), stays);
  REQUIRE(stays.size() == 9);
  CHECK(stays[3] == R"(stay "JET-1" "LEFT" "E4" "2022-03-10T00:00:00.000Z" "2024-11-05T00:00:00.000Z")");
}

TEST_CASE_METHOD(Archived, "restore refuses a store with changes, and a damaged bag") {
  CHECK_THAT(error_of([&] { store.execute("restore ?", {bag}); }), Contains("has changes already"));
  CHECK(contents(path) == bytes());
  scratch.write("bag/data/README.txt", "");
  CHECK_THAT(error_of([&] { nowhere.execute("restore ?", {bag}); }),
             Contains("README.txt\" does not match its digest"));
  CHECK_FALSE(file_exists(scratch.path("new.db")));
}

TEST_CASE_METHOD(Archived, "verify finds what digests cannot") {
  const std::string exchange = contents(bag + "/data/product-data.stp");
  SECTION("another answer") {
    scratch.write("bag/data/product-data.stp", replace_all(exchange, "bird strike", "worn"));
    reseal();
    CHECK_THAT(verify(), Contains("answers | only the store has the installation with") &&
                             Contains("only the Part 21 file has") && Contains(R"(reason = "worn")"));
  }
  SECTION("a Part 21 file that is cut short") {
    scratch.write("bag/data/product-data.stp", exchange.substr(0, exchange.size() / 2));
    reseal();
    CHECK_THAT(verify(), Catch::StartsWith("content | ") && Contains("product-data.stp"));
  }
  SECTION("no store") {
    scratch.write("bag/data/store.db", "no store");
    reseal();
    CHECK(verify() == R"(content | "data/store.db" is not a stepstore store)");
  }
  SECTION("a journal that restore would refuse") {
    Database(bag + "/data/store.db", {OpenOptions::Mode::write})
        .run("UPDATE change SET author = 'x' WHERE number = 1");
    reseal();
    CHECK_THAT(verify(), Catch::StartsWith("journal | ") && Catch::EndsWith("does not match its id"));
  }
  SECTION("tables that were changed behind the journal's back") {
    Database(bag + "/data/store.db", {OpenOptions::Mode::write}).run("UPDATE location SET name = 'x'");
    reseal();
    CHECK_THAT(verify(), Contains("only the store has 2 more locations") &&
                             Contains("journal | the archived table location is not"));
    CHECK_THAT(error_of([&] { nowhere.execute("restore ?", {bag}); }), Contains("table location is not"));
  }
}

TEST_CASE_METHOD(Archived,
                 "a large Part 21 file is compared with an export, and imported only if that differs") {
  bool imported = false;
  const auto verify_as_large = [&] {
    Monitor monitor;
    const auto compare = [&](const std::string&, const std::string&) {
      imported = true;
      return Findings();
    };
    return archive::verify_archive(bag, compare, monitor, 100);
  };
  CHECK(verify_as_large().findings.empty());
  CHECK_FALSE(imported);

  Database(bag + "/data/store.db", {OpenOptions::Mode::write})
      .run("UPDATE change SET author = 'x' WHERE number = 1");
  reseal();
  CHECK_THAT(verify_as_large().findings.at(0).message, Contains("does not match its id"));
  CHECK_FALSE(imported);

  scratch.write("bag/data/product-data.stp",
                replace_all(contents(bag + "/data/product-data.stp"), "leak", "worn"));
  reseal();
  CHECK_FALSE(verify_as_large().too_large);
  CHECK(imported);
}

TEST_CASE_METHOD(Archived, "a source's name is harmless, and its bytes are checked") {
  int number = 0;
  for (const std::string& name :
       Lines{"../../x.stp", "/x", "..", "CON", "a\n%0A\\*.stp", "Ünï.stp", std::string(300, 'z') + ".stp"}) {
    const std::string assembly = contents(project_file("tests/fuzz/seeds/part21/assembly.stp"));
    store.execute("import ?", {scratch.write("in.stp", assembly + std::string(++number, '\n'))});
    Monitor monitor;
    Connection(path, {}, monitor).write("", {}, [&](Writer& writer) {
      const Key source = writer.db().integer("SELECT key FROM source WHERE name = 'in.stp'").value();
      writer.update("source", source, {{"name", name}});
    });
  }
  store.execute("archive ? overwrite", {bag});
  Lines names;
  for (const auto& file : archive::take_inventory(bag + "/data/sources")) names.push_back(file.first);
  CHECK(names == Lines{"0001-._", "0002-.._.._x.stp", "0003-_x", "0004-CON", "0005-a_0A_.stp",
                       "0006-" + std::string(76, 'z') + ".stp", "0007-_n_.stp"});
  CHECK_THAT(verify(), Catch::Equals(""));
  scratch.write("bag/data/sources/0004-CON", "other");
  reseal();
  CHECK(verify() == R"(source | "data/sources/0004-CON" is not the file that was imported)");
}

TEST_CASE_METHOD(Archived, "a document is a plain file in an archive, and is proved there") {
  store.execute("attach ? to unit E1; archive ? overwrite", {scratch.write("form 1.pdf", "released"), bag});
  CHECK(contents(bag + "/data/documents/0001-form_1.pdf") == "released");
  CHECK_THAT(contents(bag + "/data/README.txt"), Contains("\ndocuments/0001-form_1.pdf\n"));
  CHECK_THAT(verify(), Catch::Equals(""));
  scratch.write("bag/data/documents/0001-form_1.pdf", "forged");
  reseal();
  CHECK(verify() == R"(document | "data/documents/0001-form_1.pdf" is not the file that was attached)");
}

TEST_CASE_METHOD(Archived, "only a bag is overwritten, and only on request") {
  fs::create_directory(scratch.path("photos"));
  scratch.write("photos/one.jpg", "picture");
  fs::create_directory_symlink(bag, scratch.path("link"));
  const auto error = [&](Store& of, const std::string& text, const std::string& target) {
    return error_of([&] { of.execute(text, {target}); });
  };
  CHECK_THAT(error(store, "archive ?", bag), Contains("end the statement with overwrite"));
  for (const char* name : {"photos", "fleet.db", "link", "link/"})
    CHECK_THAT(error(store, "archive ? overwrite", scratch.path(name)), Contains("is no bag"));
  CHECK_THAT(error(store, "archive ? overwrite", bag + "/."), Contains("a name of its own"));
  CHECK_THAT(error(store, "archive ?", scratch.path("absent/bag")), Contains("No such file or directory"));
  CHECK_THAT(error(store, "begin; archive ? overwrite", bag), Contains("cannot be part of a group"));
  store.execute("rollback");
  Store inside(bag + "/data/store.db");
  CHECK_THAT(error(inside, "archive ? overwrite", bag), Contains("holds this store"));
  CHECK(entries() == 4);

  fs::create_directory(scratch.path("empty"));
  store.execute("archive ?", {scratch.path("empty")});
  CHECK(archive::is_bag(scratch.path("empty")));
}

TEST_CASE_METHOD(Archived, "an archive that is stopped at any point leaves the old one, and nothing else") {
  const std::string manifest = contents(bag + "/" + kManifest);
  store.execute("add part FAN");
  int reports_left = 0;
  std::optional<Store> watched;
  watched.emplace(path, Options{.on_progress = [&](const Progress&) {
                    if (reports_left-- == 0) watched->cancel();
                  }});
  int stops = 0;
  for (; code_of([&] { watched->execute("archive ? overwrite", {bag}); }) == ErrorCode::cancelled;
       reports_left = ++stops) {
    REQUIRE(entries() == 2);
    REQUIRE(contents(bag + "/" + kManifest) == manifest);
  }
  CHECK(stops > 5);
  CHECK(entries() == 2);
  CHECK(contents(bag + "/" + kManifest) != manifest);
}
