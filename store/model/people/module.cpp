#include "store/model/people/module.hpp"

namespace stepstore {

Module people_module() {
  return {.tables = {
              {.name = "person",
               .descriptions = {{"person <name>", "coalesce(last_name, first_name, id)"}},
               .shared = true},
              {"applied_person_and_organization_assignment", {{"a contact of <product>", "product"}}},
              {.name = "approval",
               .descriptions = {{"the approval <name>", "coalesce(status, '')"}},
               .shared = true},
              {"approval_person_organization", {{"an approver in the role <name>", "coalesce(role, '')"}}},
              {"applied_approval_assignment", {{"an approval of <product>", "product"}}},
              {"address_holder",
               {{"a holder of the address of <location>",
                 "(SELECT represented_location FROM applied_location_representation_assignment WHERE key = "
                 "t.address)"}}},
          }};
}

}  // namespace stepstore
