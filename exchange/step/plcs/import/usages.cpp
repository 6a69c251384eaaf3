#include <algorithm>

#include "exchange/step/plcs/import/dates.hpp"
#include "exchange/step/plcs/import/joins.hpp"
#include "exchange/step/plcs/import/measures.hpp"
#include "exchange/step/plcs/import/values.hpp"
#include "store/base/fail.hpp"
#include "store/base/text.hpp"

// The children of assemblies, and the assemblies whose children the file does not all hold.
namespace stepstore::part21 {
namespace {

constexpr std::string_view kUsages = "next_assembly_usage_occurrence";
constexpr Topic kBareQuantity{"bare quantity", false};

bool is_part_view(const Import& import, Instance view) {
  return view.is(import.mapping.view.entity) && import.is_of(view, ProductKind::part);
}

void mark_incomplete(Import& import, Instance view) {
  import.writer.ensure("incomplete_assembly", import.product_of(view)->key, {});
}

std::optional<Amount> usage_quantity(Import& import, Instance usage) {
  if (!usage["quantity"]) return std::nullopt;
  const Instance measure = usage.follow("quantity");
  if (const auto words = measure["value_component"].text()) {
    import.findings.add(kBareQuantity, usage.place(),
                        fmt::format("the quantity {} counts as 1", quote(printable(*words))));
    return std::nullopt;
  }
  const auto quantity = measure["value_component"].number();
  if (!quantity || *quantity <= 0) {
    mark_incomplete(import, usage.follow(import.mapping.usage.from));
    fail(ErrorCode::invalid, "a quantity must be a number above 0");
  }
  if (auto amount = amount_of(import, measure); amount && amount->value > 0) return amount;
  import.findings.add(kBareQuantity, usage.place(),
                      "the unit of the quantity cannot be read, so it is not converted");
  return Amount{*quantity, physical_unit_of(import, measure)};
}

// An occurrence is one use of a part, and has the children of the view that defines it.
Instance defining_view(const Import& import, Instance view) {
  if (!is_occurrence(view)) return view;
  const Relation& usage = import.mapping.usage;
  if (!view.users(usage.entity, usage.from).empty()) return view;
  for (const Instance relation : view.users("product_definition_relationship", usage.to)) {
    const Instance definition = relation.follow(usage.from);
    if (as_term(relation.text(usage.label[1])) != "definition usage" || !import.row_of(definition) ||
        !is_part_view(import, definition) || definition.users(usage.entity, usage.from).empty())
      continue;
    import.mapped(relation);
    return definition;
  }
  return view;
}

std::optional<Key> child_view(const Import& import, Instance usage) {
  const Parameter child = usage[import.mapping.usage.to];
  if (const Instance view = child.instance(); is_part_view(import, view))
    return import.row_of(defining_view(import, view));
  const auto external = import.external_views.find(child.reference().value_or(0));
  return external == import.external_views.end() ? std::nullopt : std::optional(external->second);
}

void add_usage(Import& import, Instance usage) {
  const Instance parent = usage.follow(import.mapping.usage.from);
  const auto child = child_view(import, usage);
  if (!is_part_view(import, parent) || !child) {
    const Instance owner = import.product_instance(parent);
    if (owner && import.claimed.contains(owner.number())) return;
    if (is_part_view(import, parent)) mark_incomplete(import, parent);
    return import.leave_in_source(usage, "one of its ends is no view of a part in this file");
  }
  const std::optional<Amount> quantity = usage_quantity(import, usage);
  const Fields fields{{"type", import.type_of(usage, kUsages)},
                      {"relating_product_definition", import.row_of(parent)},
                      {"related_product_definition", child},
                      {"reference_designator", import.text(usage, import.mapping.designator)},
                      {"quantity", quantity ? Cell(quantity->value) : Cell()},
                      {"quantity_unit", quantity ? quantity->unit : Text()}};
  const Key key = import.writer.insert(kUsages, import.serial_key(usage),
                                       import.label(usage, import.mapping.usage.label, fields));
  import.bind(usage, key);
  if (has_effectivity(import, usage))
    import.findings.add(kUnreadDates, usage.place(),
                        "its effectivity is not read, so the usage always counts");
}

// Such a usage is of a child at any depth, in an assembly whose structure is not settled yet.
bool is_promised(Instance usage) {
  return usage.is("promissory_usage_occurrence") || usage.is("promissory_usage");
}

// There a plain usage mostly ties a template or a function to a design, and puts nothing into it.
bool is_of_ap210(const Import& import) {
  return std::ranges::any_of(import.file.schemas, [](const std::string& schema) {
    const std::string name = ascii_upper(schema);
    return name.starts_with("AP210") || name.starts_with("ELECTRONIC_ASSEMBLY");
  });
}

bool is_of_child(const Import& import, Instance usage) {
  return usage.is(import.mapping.usage.entity) ||
         (usage.entity().name == import.mapping.any_usage && !is_of_ap210(import)) ||
         (usage.is("quantified_assembly_component_usage") && !is_promised(usage) &&
          !usage.is("specified_higher_usage_occurrence"));
}

// CAD programs can write each part and sub-assembly to a file of its own.
void mark_if_defined_elsewhere(Import& import, Instance view) {
  const Text file = defining_file(import, view);
  if (!file || import.claimed.contains(import.product_instance(view).number())) return;
  mark_incomplete(import, view);
  import.findings.add(kOtherFile, view.place(),
                      fmt::format("the part is defined in {}, so any children that it has there are missing",
                                  quote(printable(*file))));
}

void add_substitute(Import& import, Instance substitution) {
  const Relation& kind = import.mapping.substitution;
  const Instance base = substitution.follow(kind.from);
  const Instance substitute = substitution.follow(kind.to);
  const auto is_stored = [&](Instance usage) {
    return usage.is(import.mapping.any_usage) && import.row_of(usage);
  };
  if (!is_stored(base) || !is_stored(substitute))
    return import.leave_in_source(substitution, "one of its ends is no usage of a part");
  if (base == substitute ||
      base.follow(import.mapping.usage.from) != substitute.follow(import.mapping.usage.from))
    fail(ErrorCode::rule, "a usage stands in for another usage of the same assembly");
  import.writer.insert("assembly_component_usage_substitute", import.serial_key(substitution),
                       {{"name", import.text(substitution, kind.label[1])},
                        {"definition", import.text(substitution, kind.label[2])},
                        {"base", import.row_of(base)},
                        {"substitute", import.row_of(substitute)}});
}

}  // namespace

void import_usages(Import& import) {
  for (const Instance usage : import.graph.all(import.mapping.any_usage)) {
    if (import.claimed.contains(usage.number())) continue;
    if (is_of_child(import, usage)) {
      import.attempt(usage, [&] { add_usage(import, usage); });
    } else if (is_promised(usage)) {
      import.leave_in_source(usage, "it names no direct child");
    }
  }
  for (const Instance substitution : import.graph.all(import.mapping.substitution.entity))
    import.attempt(substitution, [&] { add_substitute(import, substitution); });
  for (const Instance view : import.graph.all(import.mapping.view.entity)) {
    if (!is_part_view(import, view)) continue;
    if (property_named(import, view, kIncomplete)) mark_incomplete(import, view);
    mark_if_defined_elsewhere(import, view);
  }
}

}  // namespace stepstore::part21
