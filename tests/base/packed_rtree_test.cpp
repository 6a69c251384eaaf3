#include "store/db/packed_rtree.hpp"

#include <catch2/catch.hpp>
#include <random>

#include "tests/support/files.hpp"

namespace stepstore::test {

TEST_CASE("SQLite takes a packed tree for one of its own") {
  // Around the sizes at which the tree gains a level.
  const int count = GENERATE(0, 1, 51, 52, 2601, 2602, 4000);
  CAPTURE(count);
  std::mt19937 random(count);
  std::uniform_real_distribution<double> metres(-6.4e6, 6.4e6);
  std::vector<KeyedPoint> points;
  for (Key key = 1; key <= count; ++key) points.push_back({key << 40, {metres(random), metres(random), 0.1}});

  const Scratch scratch;
  Database db(scratch.path("tree.db"), {OpenOptions::Mode::create});
  db.run_script(R"(BEGIN; CREATE VIRTUAL TABLE tree USING rtree (key, x0, x1, y0, y1, z0, z1);
                   INSERT INTO tree VALUES (7, 0, 0, 0, 0, 0, 0))");
  pack_rtree(db, "tree", points);
  REQUIRE(db.text("SELECT rtreecheck('tree')") == "ok");
  REQUIRE(db.integer("SELECT count(*) FROM tree") == count);
  for (std::size_t i = 0; i < points.size(); i += 7) {
    REQUIRE(db.keys("SELECT key FROM tree WHERE ?1 BETWEEN x0 AND x1 AND ?2 BETWEEN y0 AND y1 AND ?3 BETWEEN "
                    "z0 AND z1",
                    {points[i].at[0], points[i].at[1], points[i].at[2]}) == std::vector{points[i].key});
  }

  db.run_script("DELETE FROM tree WHERE (key >> 40) % 3 != 0; INSERT INTO tree VALUES (7, 0, 0, 0, 0, 0, 0)");
  CHECK(db.text("SELECT rtreecheck('tree')") == "ok");
  CHECK(db.integer("SELECT count(*) FROM tree") == count / 3 + 1);
  CHECK_THROWS(db.run_script("DELETE FROM tree_node"));
}

}  // namespace stepstore::test
