#include <catch2/catch.hpp>

#include "store/base/text.hpp"
#include "store/check.hpp"
#include "store/connection.hpp"
#include "store/model/placement/load.hpp"
#include "store/model/placement/requirements.hpp"
#include "store/model/placement/waivers.hpp"
#include "tests/support/errors.hpp"
#include "tests/support/files.hpp"

namespace stepstore::placement {
namespace {

// A board with one of every entity of the module.
struct StoredBoard {
  StoredBoard() {
    write([&](Writer& writer) {
      board = add_board(writer, add_part(writer, {"B1"}), 1.6, {rectangle({0, 0}, {50, 50})});
      Component chip{.id = "U1", .outline = {circle({}, 2)}, .position = Point{10, 10}, .height = 3};
      u1 = add_component(writer, board, chip);
      chip.id = "U2";
      chip.position = {20, 10};
      const Key u2 = add_component(writer, board, chip);
      const Key pin = add_component_feature(writer, u2, {.id = "1", .outline = {rectangle({0, 0}, {1, 1})}});
      const Key area = add_area(writer, board, {.id = "HOT", .outline = {rectangle({0, 0}, {15, 15})}});
      const Key bay =
          add_area(writer, board, {.id = "BAY", .outline = {circle({20, 10}, 5)}, .extent = Extent{0, 8}});
      const Key thermal = requirement_called(writer, board, "THERMAL");
      set_basis(writer, thermal, {kAspects, add_part_feature(writer, add_part(writer, {"MOTOR"}), "SHAFT")});
      add_restriction(writer, area, thermal, {.permitted = false, .max_height = 2});
      const Key left = group(writer, "LEFT", {kComponents, u1}, area);
      const Key right = group(writer, "RIGHT", {kAspects, pin}, bay);
      assign(writer, thermal, {kGroups, left});
      set_spacing(writer, requirement_called(writer, board, "WHOLES"),
                  {{left}, {right}, Measure::centroid, 1});
      set_spacing(writer, requirement_called(writer, board, "PAIRS"),
                  {.reference = {left}, .dependent = {.category = "Packaged_Component_Category"}, .min = 7});
    });
  }

  Key group(Writer& writer, std::string_view id, RowRef member, Key area) const {
    const Key key = add_group(writer, board, id);
    set_members(writer, key, {member});
    set_requirements(writer, key, {implied_requirement(writer, board, id)});
    confine(writer, key, area);
    return key;
  }

  void write(const std::function<void(Writer&)>& work) { store.write("test", {}, work); }
  std::string rows(std::string_view sql) { return join(store.db().texts(sql), "; "); }
  std::string verdicts() { return rows("SELECT rule || ' ' || status || ' ' || measured FROM violation"); }

  test::Scratch scratch;
  Monitor monitor;
  Connection store{scratch.path("b.db"), {}, monitor};
  Key board = 0;
  Key u1 = 0;
};

}  // namespace

TEST_CASE_METHOD(StoredBoard, "each ARM entity of module 1634 has a view") {
  for (const auto& [entity, count] : std::vector<std::pair<std::string, std::string>>{
           {"assembly_group_spacing_requirement WHERE of_spacing_type = 'centroid'", "1"},
           {"assembly_spacing_requirement WHERE dependent_design_object_category = "
            "'packaged_component_category'",
            "1"},
           {"component_group_assignment", "2"},
           {"component_placement_restriction_assignment WHERE volume IS NULL AND NOT components_permitted",
            "1"},
           {"item_restricted_requirement WHERE basis_type = 'part_feature'", "1"},
           {"mounting_restriction_area", "1"},
           {"mounting_restriction_volume WHERE top = 8", "1"},
           {"placement_group_area_assignment", "1"},
           {"placement_group_requirement_definition WHERE requirement IS NOT NULL", "2"},
           {"placement_group_volume_assignment", "1"},
           {"requirement_assignment", "1"}}) {
    CAPTURE(entity);
    CHECK(rows("SELECT count(*) FROM arm_" + entity) == count);
  }
}

TEST_CASE_METHOD(StoredBoard, "the table of violations follows every write and every rollback") {
  CHECK(verdicts() == "keep-out violated 3.0; spacing violated 6.0");
  store.begin({});
  write([&](Writer& writer) { writer.update(kComponents, u1, {{"height", 2}, {"x", 9}}); });
  CHECK(verdicts().empty());
  store.rollback();
  CHECK(verdicts() == "keep-out violated 3.0; spacing violated 6.0");
  CHECK(rows("SELECT b.rule FROM violation AS a JOIN violation AS b ON b.component = a.component AND b.key "
             "!= a.key") == "spacing; keep-out");
}

TEST_CASE_METHOD(StoredBoard, "a waiver lapses with any write to what it rests on, as a merge makes") {
  write([&](Writer& writer) {
    const Board loaded = load_board(writer.db(), board).value();
    for (const Violation& violation : evaluate(loaded, monitor)) waive(writer, loaded, violation, "known");
  });
  CHECK(verdicts() == "keep-out waived 3.0; spacing waived 6.0");
  CHECK(check_store(store.db(), monitor).empty());
  write([&](Writer& writer) { writer.update(kComponents, u1, {{"y", 10.5}}); });
  CHECK(check_store(store.db(), monitor).size() == 2);
}

TEST_CASE_METHOD(StoredBoard, "a board takes all that is on it when it goes") {
  const auto erase = [&](RowRef row) {
    return test::error_of([&] { write([&](Writer& writer) { writer.erase(row); }); });
  };
  CHECK_THAT(erase({kComponents, u1}),
             Catch::Contains("group B1/LEFT, which has the member component B1/U1"));
  CHECK(erase({kBoards, board}) == "(no error)");
  CHECK(rows("SELECT id FROM shape_aspect UNION ALL SELECT id FROM predefined_requirement_view_definition") ==
        "SHAFT");
  CHECK(check_store(store.db(), monitor).empty());
}

}  // namespace stepstore::placement
