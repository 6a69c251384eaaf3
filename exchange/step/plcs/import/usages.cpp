#include <algorithm>

#include "exchange/io/container.hpp"
#include "exchange/step/plcs/import/dates.hpp"
#include "exchange/step/plcs/import/values.hpp"
#include "store/base/fail.hpp"
#include "store/base/text.hpp"

// The children of assemblies, and the assemblies whose children the file does not all hold.
namespace stepstore::part21 {
namespace {

constexpr std::string_view kUsages = "next_assembly_usage_occurrence";
constexpr Topic kBareQuantity{"bare quantity", false};
constexpr Topic kOtherFile{"other file", false};

bool is_part_view(const Import& import, Instance view) {
  return view.is(import.mapping.view.entity) && import.is_of(view, ProductKind::part);
}

void mark_incomplete(Import& import, Instance view) {
  import.writer.ensure("incomplete_assembly", import.product_of(view)->key, {});
}

std::optional<double> usage_quantity(Import& import, Instance usage) {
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
  if (const Text unit = physical_unit_of(import, measure)) {
    import.findings.add(kBareQuantity, usage.place(),
                        fmt::format("the quantity is in {}, and is kept as a bare number", printable(*unit)));
  }
  return quantity;
}

void add_usage(Import& import, Instance usage) {
  const Instance parent = usage.follow(import.mapping.usage.from);
  const Instance child = usage.follow(import.mapping.usage.to);
  if (!is_part_view(import, parent) || !is_part_view(import, child)) {
    const Instance owner = import.product_instance(parent);
    if (owner && import.claimed.contains(owner.number())) return;
    if (is_part_view(import, parent)) mark_incomplete(import, parent);
    return import.leave_in_source(usage, "one of its ends is no view of a part in this file");
  }
  const Fields fields{{"type", import.type_of(usage, kUsages)},
                      {"relating_product_definition", import.row_of(parent)},
                      {"related_product_definition", import.row_of(child)},
                      {"reference_designator", import.text(usage, import.mapping.designator)},
                      {"quantity", usage_quantity(import, usage)}};
  const Key key = import.writer.insert(kUsages, import.serial_key(usage),
                                       import.label(usage, import.mapping.usage.label, fields));
  import.bind(usage, key);
  import.origins.emplace_back(key, usage.number());
  if (has_effectivity(import, usage))
    import.findings.add(kUnreadDates, usage.place(),
                        "its effectivity is not read, so the usage always counts");
}

// Such a usage is of a child at any depth, in an assembly whose structure is not settled yet.
bool is_promised(Instance usage) {
  return usage.is("promissory_usage_occurrence") || usage.is("promissory_usage");
}

bool is_of_child(const Import& import, Instance usage) {
  return usage.is(import.mapping.usage.entity) ||
         (usage.is("quantified_assembly_component_usage") && !is_promised(usage) &&
          !usage.is("specified_higher_usage_occurrence"));
}

// CAD programs can write each part and sub-assembly to a file of its own.
void mark_if_defined_elsewhere(Import& import, Instance view) {
  for (const Instance reference : view.users("applied_document_reference", "items")) {
    const std::string_view file = reference.follow("assigned_document").text("id");
    if (!has_step_suffix(file) || !view.users(import.mapping.usage.entity, import.mapping.usage.from).empty())
      continue;
    mark_incomplete(import, view);
    import.findings.add(
        kOtherFile, view.place(),
        fmt::format("the part is defined in {}, so any children that it has there are missing",
                    quote(printable(file))));
  }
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
  for (const Instance view : import.graph.all(import.mapping.view.entity)) {
    if (!is_part_view(import, view)) continue;
    if (property_named(import, view, kIncomplete)) mark_incomplete(import, view);
    mark_if_defined_elsewhere(import, view);
  }
}

}  // namespace stepstore::part21
