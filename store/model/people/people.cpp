#include "store/model/people/people.hpp"

namespace stepstore {

Key add_person(Writer& writer, const Person& person) {
  Cells identity{"person"};
  Fields fields;
  for (std::size_t i = 0; i < person.size(); ++i) {
    identity.emplace_back(person[i]);
    fields.push_back({kPersonFields[i], person[i]});
  }
  const Key key = make_key(identity);
  writer.ensure("person", key, fields);
  return key;
}

Key add_organization(Writer& writer, const std::string& name, const Text& id) {
  const Key key = make_key({"organization", name, id});
  writer.ensure("organization", key, {{"id", id}, {"name", name}});
  return key;
}

void add_contact(Writer& writer, const ProductOrVersion& item, const Text& role, const Party& party) {
  writer.ensure("applied_person_and_organization_assignment",
                make_key_near(item.product, {"contact", item.product, item.version, role, party.person,
                                             party.organization}),
                {{"role", role},
                 {"person", party.person},
                 {"organization", party.organization},
                 {"product", item.product},
                 {"formation", item.version}});
}

void assign_approval(Writer& writer, const ProductOrVersion& item, Key approval) {
  writer.ensure("applied_approval_assignment",
                make_key_near(item.product, {"approval", item.product, item.version, approval}),
                {{"assigned_approval", approval}, {"product", item.product}, {"formation", item.version}});
}

}  // namespace stepstore
