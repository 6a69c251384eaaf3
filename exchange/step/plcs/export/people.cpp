#include "store/model/people/people.hpp"

#include "exchange/step/plcs/export/tables.hpp"

// Contacts and approvals. Where a schema demands a person or an organization that the store lacks, it is
// blank.
namespace stepstore::part21 {
namespace {

// From a row's person and organization.
Ref write_party(Export& file, const Rows& row, int column) {
  const Ref organization = write_organization(file, row.optional_integer(column + 1));
  if (row.is_null(column)) return organization;
  const Relation& kind = file.out.mapping.member;
  return file.out.out.share_named(
      kind.entity, {{kind.from, write_person(file, row.integer(column))}, {kind.to, organization}});
}

// From a row's product and formation.
Ref assigned_item(Export& file, const Rows& row, int column) {
  return row.is_null(column + 1) ? file.products()(row.integer(column))
                                 : file.versions()(row.integer(column + 1));
}

void write_contacts(Export& file) {
  Rows rows = file.db.query(R"(SELECT role, person, organization, product, formation
                               FROM applied_person_and_organization_assignment ORDER BY key)");
  while (rows.next()) {
    const bool is_person = !rows.is_null(1);
    const Ref party = write_party(file, rows, 1);
    const Argument role =
        file.out.role(is_person ? "person_and_organization_role" : "organization_role", rows.text(0));
    file.out.relate(is_person ? file.out.mapping.person_role : file.out.mapping.organization_role, {}, party,
                    assigned_item(file, rows, 3), {{"role", role}});
  }
}

// From a row's key, status, level and date.
Ref write_approval(Export& file, const Rows& row) {
  Spelling& out = file.out;
  const Mapping& mapping = out.mapping;
  const bool is_arm = out.model == Model::arm;
  const Ref status = out.out.share(mapping.approval_status.entity, {row.text(1)});
  const auto date = row.is_null(3) ? std::nullopt : std::optional(out.instant(row.integer(3)));
  const Ref approval = out.add(mapping.approval, {.description = row.optional_text(2)}, status,
                               {{is_arm ? "actual_date" : "", date}});
  if (date && !is_arm) out.out.add("approval_date_time", {date, approval});
  Rows approvers = file.db.query(R"(SELECT role, person, organization FROM approval_person_organization
                                    WHERE authorized_approval = ?1 ORDER BY key)",
                                 {row.integer(0)});
  while (approvers.next()) {
    const Ref party = write_party(file, approvers, 1);
    out.relate(mapping.approver, {}, party, approval,
               {{"role", out.role("approval_role", approvers.text(0))}});
  }
  return approval;
}

void write_approvals(Export& file) {
  Rows approvals = file.db.query(R"(SELECT key, status, level, approval_date FROM approval
                                    WHERE key IN (SELECT assigned_approval FROM applied_approval_assignment) ORDER BY key)");
  while (approvals.next()) {
    const Ref approval = write_approval(file, approvals);
    std::vector<Ref> items;
    Rows rows = file.db.query(
        "SELECT product, formation FROM applied_approval_assignment WHERE assigned_approval = ?1",
        {approvals.integer(0)});
    while (rows.next()) items.push_back(assigned_item(file, rows, 0));
    in_batches(items, [&](const std::vector<Ref>& batch) {
      file.out.relate(file.out.mapping.approving, {}, approval, batch);
    });
  }
}

}  // namespace

Ref write_person(Export& file, Key key) {
  if (const auto known = file.written["person"].find(key)) return *known;
  // A person of the MIM has a last name or a first name.
  Rows row =
      file.db.query(R"(SELECT id, iif(first_name IS NULL, coalesce(last_name, ''), last_name), first_name,
                                     middle_names, prefix_titles, suffix_titles FROM person WHERE key = ?1)",
                    {key});
  row.next();
  const bool has_id = file.out.model == Model::mim;
  NamedArguments arguments;
  for (std::size_t i = has_id ? 0 : 1; i < kPersonFields.size(); ++i)
    arguments.push_back({kPersonFields[i], row.optional_text(static_cast<int>(i))});
  const Ref person = file.out.out.add_named("person", arguments);
  if (!has_id && !row.is_null(0))
    file.out.relate(file.out.mapping.identification, {}, row.text(0), person, {{"role", "person id"}});
  return file.written["person"].add(key, person);
}

Ref write_organization(Export& file, std::optional<Key> key) {
  Rows row = file.db.query("SELECT id, name, description FROM organization WHERE key = ?1", {key});
  const Words words = row.next() ? words_at(row, 0) : Words();
  return file.out.out.share_named("organization",
                                  {{"id", words.id},
                                   {"name", words.name},
                                   {file.out.model == Model::mim ? "description" : "", words.description}});
}

void export_people(Export& file) {
  write_contacts(file);
  write_approvals(file);
}

}  // namespace stepstore::part21
