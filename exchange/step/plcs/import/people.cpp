#include "exchange/step/plcs/import/people.hpp"

#include <algorithm>

#include "exchange/step/plcs/import/dates.hpp"
#include "exchange/step/plcs/import/values.hpp"
#include "store/base/fail.hpp"
#include "store/base/text.hpp"

// The contacts and the approvals of parts and units. Programs fill these with whatever satisfies the schema,
// so a blank name or an impossible date costs that value and nothing else.
namespace stepstore::part21 {
namespace {

// Some programs write the years since 1900, or only the last two digits.
constexpr Millis kYear1000 = -30'610'224'000'000;

Text names_in(const Import& import, Instance person, std::string_view attribute) {
  std::vector<std::string> names;
  for (const Parameter& name : person[attribute].members()) {
    if (const Text text = import.text(name); text && !trim(*text).empty()) names.push_back(*text);
  }
  return names.empty() ? import.words(person, attribute) : join(names, " ");
}

std::optional<Key> import_person(Import& import, Instance instance) {
  Person person;
  for (std::size_t i = 0; i < person.size(); ++i) person[i] = names_in(import, instance, kPersonFields[i]);
  if (!person.front()) person.front() = assigned_id(import, instance);
  if (std::ranges::none_of(person, [](const Text& name) { return name.has_value(); })) return std::nullopt;
  return add_person(import.writer, person);
}

std::optional<Key> import_organization(Import& import, Instance instance) {
  const Text id = import.words(instance, "id");
  const Text name = import.words(instance, "name");
  if (!id && !name) return std::nullopt;
  const Key key = add_organization(import.writer, name ? *name : *id, id);
  const Text description = import.words(instance, "description");
  if (description && !import.writer.db().text("SELECT description FROM organization WHERE key = ?1", {key}))
    import.writer.update("organization", key, {{"description", description}});
  return key;
}

// The parts and units among the items of an assignment. A view stands for its version.
std::vector<ProductOrVersion> products_among(const Import& import, const std::vector<Instance>& items) {
  std::vector<ProductOrVersion> found;
  for (Instance item : items) {
    if (!import.is_of(item, ProductKind::part) && !import.is_of(item, ProductKind::unit)) continue;
    if (item.is(import.mapping.view.entity)) item = item.follow(import.mapping.view.to);
    found.push_back({import.product_of(item)->key, item.is("product") ? std::nullopt : import.row_of(item)});
  }
  return found;
}

Text role_name(const Import& import, Instance assignment) {
  const Instance role = assignment.follow("role");
  if (role) return import.words(role, role.is("approval_role") ? "role" : "name");
  if (Text own = import.words(assignment, "role")) return own;
  const std::string classes = role_of(assignment);
  return trim(classes).empty() ? Text() : classes;
}

std::optional<Millis> believable_date(Import& import, Instance date) {
  if (!date) return std::nullopt;
  try {
    const Millis instant = instant_of(date);
    if (instant < kYear1000) fail(ErrorCode::invalid, "its year is before 1000");
    import.mapped(date);
    return instant;
  } catch (const Error& error) {
    if (error.code() != ErrorCode::invalid) throw;
    import.findings.add(kJunkValue, date.place(),
                        fmt::format("{}, so the approval has no date", error.what()));
    return std::nullopt;
  }
}

std::optional<Millis> date_of_approval(Import& import, Instance approval,
                                       const std::vector<Instance>& approvers) {
  for (const Instance dating : approval.users("approval_date_time", "dated_approval")) {
    const auto date = is_plan(dating) ? std::nullopt : believable_date(import, dating.follow("date_time"));
    if (!date) continue;
    import.mapped(dating);
    return date;
  }
  const Instance actual = approval.follow("actual_date");
  return believable_date(import,
                         actual || approvers.empty() ? actual : approvers.front().follow("approval_date"));
}

Key import_approval(Import& import, Instance approval) {
  if (const auto known = import.row_of(approval)) return *known;
  const Mapping& mapping = import.mapping;
  const std::vector<Instance> approvers = approval.users(mapping.approver.entity, mapping.approver.to);
  const Key key = import.new_key(approval);
  import.writer.ensure(
      "approval", key,
      {{"status", import.words(approval.follow(mapping.approval.to), mapping.approval_status.to)},
       {"level", import.words(approval, mapping.approval.label.back())},
       {"approval_date", date_of_approval(import, approval, approvers)}});
  import.bind(approval, key);
  for (const Instance approver : approvers) {
    const Party party = import_party(import, approver.follow(mapping.approver.from));
    import.writer.ensure("approval_person_organization", import.new_key(approver),
                         {{"authorized_approval", key},
                          {"role", role_name(import, approver)},
                          {"person", party.person},
                          {"organization", party.organization}});
    import.mapped(approver);
  }
  return key;
}

// The instances of the supertype that a row's entity has in the MIM, since AP203 has subtypes of its own.
std::vector<Instance> assignments(const Import& import, const Relation& kind) {
  return import.graph.all(import.is_arm ? kind.entity
                                        : mim_dictionary().at(kind.entity).lineage.front()->name);
}

void import_contacts(Import& import, const Relation& kind) {
  for (const Instance assignment : assignments(import, kind)) {
    import.tick();
    const std::vector<ProductOrVersion> items = products_among(import, assignment.follow_all(kind.to));
    if (items.empty()) continue;
    const Party party = import_party(import, assignment.follow(kind.from));
    for (const ProductOrVersion& item : items)
      add_contact(import.writer, item, role_name(import, assignment), party);
    import.mapped(assignment);
  }
}

}  // namespace

Party import_party(Import& import, Instance party) {
  import.mapped(party);
  if (party.is("person")) return {import_person(import, party), {}};
  if (party.is("organization")) return {{}, import_organization(import, party)};
  const Relation& member = import.mapping.member;
  return {import_person(import, party.follow(member.from)),
          import_organization(import, party.follow(member.to))};
}

void import_people(Import& import) {
  const Mapping& mapping = import.mapping;
  import_contacts(import, mapping.person_role);
  if (mapping.organization_role.entity != mapping.person_role.entity)
    import_contacts(import, mapping.organization_role);
  for (const Instance assignment : assignments(import, mapping.approving)) {
    import.tick();
    const Instance approval = assignment.follow(mapping.approving.from);
    if (!approval.is(mapping.approval.entity)) continue;
    for (const ProductOrVersion& item : products_among(import, assignment.follow_all(mapping.approving.to))) {
      assign_approval(import.writer, item, import_approval(import, approval));
      import.mapped(assignment);
    }
  }
}

}  // namespace stepstore::part21
