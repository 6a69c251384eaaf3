#include <fmt/format.h>

#include <array>
#include <catch2/catch.hpp>
#include <string>
#include <vector>

#include "exchange/part21/reader.hpp"
#include "exchange/step/plcs/mapping.hpp"
#include "store/db/database.hpp"
#include "tests/support/cases.hpp"
#include "tests/support/files.hpp"

namespace stepstore::test {
namespace {

using part21::kArm;
using part21::kMim;
using part21::Mapping;
using part21::Relation;

// The rows of the mapping that have a view, each with the table that holds it.
struct Viewed {
  Relation Mapping::*row;
  std::string_view table;
};
constexpr std::string_view kSuccessionTable = "product_definition_formation_relationship";
constexpr std::array<Viewed, 7> kViewed{{
    {&Mapping::mounting, "attachment_slot_on_product"},
    {&Mapping::in_slot, "product_in_attachment_slot"},
    {&Mapping::design_to_planned, kSuccessionTable},
    {&Mapping::design_to_realized, kSuccessionTable},
    {&Mapping::planned_to_realized, kSuccessionTable},
    {&Mapping::link, "location_relationship"},
    {&Mapping::placing, "applied_location_assignment"},
}};

// Module 1250 renames two inherited attributes, and a table has one row for each of a set's items.
std::string_view column_for(std::string_view attribute) {
  if (attribute == "relating_view") return "product";
  if (attribute == "related_view") return "attachment_slot";
  return attribute == "items" ? "item" : attribute;
}

std::vector<std::string> ends_in(Database& db, const std::string& rows, const Relation& kind) {
  return db.texts(fmt::format("SELECT key || ' ' || {} || ' ' || {} FROM {} ORDER BY key",
                              column_for(kind.from), column_for(kind.to), rows));
}

TEST_CASE("the arm_ views, entities of and both exports follow the one mapping") {
  const Scratch scratch;
  Store store(scratch.path("store.db"));
  store.execute(R"(
      add part JET; add part ENGINE; add slot LEFT on part JET with accepts = (part ENGINE);
      add unit J1 of JET with stage = "planned"; realize J1; add unit J2 of JET; add unit E1 of ENGINE;
      install E1 in J1/LEFT at 2020-01-01; add location HALL; add location BAY in HALL;
      move J1 to BAY at 2020-02-01)");
  Database db(scratch.path("store.db"), {});
  const auto exported = [&](const std::string& model) {
    const std::string path = scratch.path(model + ".stp");
    store.execute("export ? as " + model, {path});
    return part21::read_exchange([&] { return std::make_unique<InputFile>(path); }, {});
  };
  const auto mim_file = exported("mim");
  const auto arm_file = exported("arm");

  for (const auto& [row, table] : kViewed) {
    const Relation& mim = kMim.*row;
    const Relation& arm = kArm.*row;
    CAPTURE(mim.entity);
    const std::vector<std::string> stored = ends_in(
        db, table == mim.entity ? std::string(table) : fmt::format("{} WHERE type = '{}'", table, mim.entity),
        mim);
    CHECK(!stored.empty());
    CHECK(ends_in(db, fmt::format("arm_{}", arm.entity), arm) == stored);
    CHECK(ask(store, fmt::format("entities of {}", mim.entity)).size() == stored.size());
    CHECK(mim_file->graph.all(mim.entity).size() == stored.size());
    CHECK(arm_file->arm_graph.all(arm.entity).size() == stored.size());
  }
}

}  // namespace
}  // namespace stepstore::test
