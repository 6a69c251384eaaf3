#include "store/model/people/module.hpp"

namespace stepstore {

Module people_module() {
  return {.tables = {
              {.name = "person",
               .descriptions = {{"person <name>", "coalesce(last_name, first_name, id)"}},
               .shared = true},
              {.name = "applied_person_and_organization_assignment",
               .descriptions = {{"a contact of <product>", "product"}},
               .key_recipes = {{R"(SELECT 'contact', product, formation, role, person, organization
                                   FROM applied_person_and_organization_assignment WHERE key = ?1)",
                                kBitsOfNeighbour}}},
              {.name = "approval",
               .descriptions = {{"the approval <name>", "coalesce(status, '')"}},
               .shared = true},
              {"approval_person_organization", {{"an approver in the role <name>", "coalesce(role, '')"}}},
              {.name = "applied_approval_assignment",
               .descriptions = {{"an approval of <product>", "product"}},
               .key_recipes = {{R"(SELECT 'approval', product, formation, assigned_approval
                                   FROM applied_approval_assignment WHERE key = ?1)",
                                kBitsOfNeighbour}}},
              {"address_holder",
               {{"a holder of the address of <location>",
                 "(SELECT represented_location FROM applied_location_representation_assignment WHERE key = "
                 "t.address)"}}},
          }};
}

}  // namespace stepstore
