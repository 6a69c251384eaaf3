#include "store/model/locations/module.hpp"

namespace stepstore {
namespace {

const Naming& class_naming() {
  static const Naming naming{
      "category",
      "SELECT n.key, n.id FROM (SELECT key, name AS id, fold(name) AS id_folded FROM class) AS n WHERE true",
      "SELECT name FROM class WHERE key = ?1", Naming::Match::id};
  return naming;
}

// A location as the owner of its children. It has no owner itself, which keeps the search for a name short.
const Naming& parent_naming() {
  static const Naming naming{"location", "SELECT n.key, n.id FROM location AS n WHERE true",
                             "SELECT id FROM location WHERE key = ?1"};
  return naming;
}

}  // namespace

const Naming& location_naming() {
  constexpr std::string_view kOfCategory = R"(
      SELECT n.key, n.id FROM location AS n CROSS JOIN applied_classification_assignment AS c USING (key)
      WHERE +c.assigned_class = ?2)";
  constexpr std::string_view kCategory =
      "SELECT assigned_class FROM applied_classification_assignment WHERE key = ?1";
  constexpr std::string_view kChildren = R"(
      SELECT n.key, n.id FROM location AS n CROSS JOIN location_relationship AS r
      WHERE r.related_location = n.key AND r.name = 'contains' AND r.relating_location = ?2)";
  constexpr std::string_view kParents = R"(
      SELECT relating_location FROM location_relationship WHERE related_location = ?1 AND name = 'contains')";
  static const Naming naming{
      .noun = "location",
      .all = parent_naming().all,
      .id_of = parent_naming().id_of,
      .owners = {{&class_naming(), kOfCategory, kCategory}, {&parent_naming(), kChildren, kParents}},
      .table = "location"};
  return naming;
}

}  // namespace stepstore
