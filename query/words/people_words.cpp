#include "query/words/words.hpp"

#include <utility>

namespace stepstore {
namespace {

constexpr std::string_view kApprovals = "applied_approval_assignment";
constexpr std::string_view kContacts = "applied_person_and_organization_assignment";

constexpr Hop kPerson{"person", "key", "key"};
constexpr Hop kOrganization{"organization", "key", "key"};
constexpr std::string_view kPersonName = R"(coalesce(nullif(trim(
    coalesce($.first_name || ' ', '') || coalesce($.middle_names || ' ', '') || coalesce($.last_name, '')), ''), $.id))";

Route to_product(std::string_view table, std::string_view kind) {
  return Hop{table, "key", "product"} /
         Hop{"product", "key", "key", kind == "part" ? "+$.kind = 'part'" : "+$.kind = 'unit'"};
}

// What approvals and contacts have in common.
void add_assignment(Vocabulary& words, Kind kind) {
  kind.attributes.push_back(
      {.name = "version",
       .sql = "$.id",
       .help = "the version that it is of, unless it is of all",
       .via = Hop{kind.table, "key", "formation"} / Hop{"product_definition_formation", "key", "key"}});
  kind.erasure = own_row;
  for (const std::string_view owner : {"part", "unit"}) {
    const Route route = to_product(kind.table, owner);
    kind.steps.push_back({owner, owner, route, Count::one, "what it is of"});
    words.kind(owner).steps.push_back(
        {kind.plural, kind.name, reversed(route), Count::many, "as its file gives them"});
    words.prepositions.push_back({kind.name, "of", owner, route, "as its file gives them"});
  }
  words.kinds.push_back(std::move(kind));
}

Kind approval_kind() {
  constexpr Hop kAssigned{kApprovals, "key", "assigned_approval"};
  const Route approval = kAssigned / Hop{"approval", "key", "key"};
  const auto approvers = [&](std::string_view column) {
    return kAssigned / Hop{"approval_person_organization", "authorized_approval", column};
  };
  return {
      .name = "approval",
      .plural = "approvals",
      .help = "a decision on a part or a unit, from an imported file",
      .table = kApprovals,
      .label = "status",
      .columns = {"part", "version", "status", "date", "person", "organization"},
      .order = {"part", "version", "date", "status"},
      .attributes =
          {{.name = "status",
            .sql = "$.status",
            .help = "such as approved or not_yet_approved",
            .via = approval,
            .ignores_case = true},
           {.name = "level", .sql = "$.level", .help = "what it is an approval for", .via = approval},
           {.name = "date",
            .type = Type::instant,
            .sql = "$.approval_date",
            .help = "when it was given",
            .via = approval},
           {.name = "person",
            .sql = kPersonName,
            .help = "who gave it",
            .via = approvers("person") / kPerson},
           {.name = "organization",
            .sql = "$.name",
            .help = "for which organization",
            .via = approvers("organization") / kOrganization}},
  };
}

Kind contact_kind() {
  return {
      .name = "contact",
      .plural = "contacts",
      .help = "a person or an organization with a role for a part or a unit, from an imported file",
      .table = kContacts,
      .label = "role",
      .columns = {"part", "version", "role", "person", "organization"},
      .order = {"part", "version", "role"},
      .attributes =
          {{.name = "role", .sql = "$.role", .help = "such as creator or design_owner", .ignores_case = true},
           {.name = "person",
            .sql = kPersonName,
            .help = "who has that role",
            .via = Hop{kContacts, "key", "person"} / kPerson},
           {.name = "organization",
            .sql = "$.name",
            .help = "the organization, or that of the person",
            .via = Hop{kContacts, "key", "organization"} / kOrganization}},
  };
}

}  // namespace

void add_people_words(Vocabulary& words) {
  add_assignment(words, approval_kind());
  add_assignment(words, contact_kind());
}

}  // namespace stepstore
