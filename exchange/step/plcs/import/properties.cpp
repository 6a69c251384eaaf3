#include <algorithm>
#include <map>
#include <set>
#include <tuple>

#include "exchange/step/plcs/import/stated_values.hpp"
#include "exchange/step/plcs/import/values.hpp"
#include "store/base/fail.hpp"
#include "store/base/text.hpp"

// Properties. An export of a store declares each with its type and unit, and its values are taken as they
// stand. Other files only state values, perhaps for each version, and a thing has one value of a property.
namespace stepstore::part21 {
namespace {

using Declared = stepstore::Property;

constexpr Topic kRenamedProperty{"renamed property", false};
constexpr Topic kRivalValue{"rival value", false};
constexpr std::size_t kRoomForSuffix = 24;

// Finds or adds the store's property for one of the file. It gets a suffix if its name is built in, or is
// that of a property of another type or unit.
class Declarations {
 public:
  explicit Declarations(Import& import) : import_(import) {}

  const Declared& operator()(const Declared& wanted, Instance instance) {
    const auto [entry, is_new] = known_.try_emplace({wanted.name, wanted.type, wanted.unit});
    if (is_new) entry->second = declare(wanted);
    if (is_new && entry->second.name != wanted.name) {
      import_.findings.add(
          kRenamedProperty, instance.place(),
          fmt::format("the name {} is taken, so the property is called {}", wanted.name, entry->second.name));
    }
    return entry->second;
  }

 private:
  Declared declare(Declared property) {
    std::string stem = property.name.substr(0, kMaxPropertyNameBytes - kRoomForSuffix);
    while (!is_utf8(stem)) stem.pop_back();
    const std::string type(names_of(property.type).name);
    for (int round = 1;; ++round) {
      const auto present = find_property(import_.writer.db(), property.name);
      const bool is_free =
          !is_built_in_field(property.name) && (import_.is_export || !belies_its_name(property));
      if (present && present->type == property.type && present->unit == property.unit) return *present;
      if (!present && is_free) return add_property(import_.writer, property);
      const bool by_unit = property.unit && is_ascii(*property.unit);
      property.name = property_name_for(round == 1 ? stem + ' ' + (by_unit ? *property.unit : type)
                                                   : fmt::format("{} {}", stem, round));
    }
  }

  Import& import_;
  std::map<std::tuple<std::string, PropertyType, Text>, Declared> known_;
};

// The class of the assignment with this role.
Text classified_as(const Import& import, Instance item, std::string_view role) {
  const Relation& kind = import.mapping.classification;
  for (const Instance assignment : item.users(kind.entity, kind.to)) {
    if (role_of(assignment) != role) continue;
    import.mapped(assignment);
    return import.text(assignment.follow(kind.from), "name");
  }
  return std::nullopt;
}

Cell value_in_words(const Declared& property, const Text& text) {
  if (!text) return property.type == PropertyType::text ? Cell("") : Cell();
  switch (property.type) {
    case PropertyType::number:
      return parse_number(*text);
    case PropertyType::date:
      return parse_instant(*text);
    case PropertyType::boolean:
      return *text == "true";
    default:
      return *text;
  }
}

void import_declared(Import& import, Declarations& declare) {
  const Mapping& mapping = import.mapping;
  std::map<std::string, Declared, std::less<>> declared;
  for (const Instance instance : import.graph.all(mapping.declaration.entity)) {
    const Text type = classified_as(import, instance, kTypeOfProperty);
    const std::string name(instance.text(mapping.declaration.label[1]));
    if (!type) continue;
    import.attempt(instance, [&] {
      const Declared wanted{property_name_for(name), property_type(*type),
                            classified_as(import, instance, kUnitOfProperty),
                            import.text(instance, "description")};
      declared.emplace(name, declare(wanted, instance));
    });
  }
  const auto set = [&](Instance saying, std::string_view name, Instance owner, const auto& value_of) {
    const auto property = declared.find(name);
    const auto item = item_of(import, owner);
    if (property == declared.end() || !item) return;
    import.attempt(saying,
                   [&] { set_property(import.writer, *item, property->second, value_of(property->second)); });
  };
  for (const Instance link :
       declared.empty() ? std::vector<Instance>() : import.graph.all(mapping.value.entity)) {
    const Instance property = link.follow(mapping.value.from);
    if (property.text("description") != kDeclaredProperty) continue;
    for (const Instance item : link.follow(mapping.value.to).follow_all("items")) {
      set(link, property.text("name"), property.follow(mapping.property.to), [&](const Declared& of) {
        import.mapped(item);
        for (const Instance tie : property.users("general_property_association", "derived_definition"))
          import.mapped(tie);
        const auto number = item["value_component"].number();
        return number ? Cell(*number) : value_in_words(of, import.text(item, mapping.text_item.to));
      });
    }
  }
  for (const Instance assignment : import.graph.all(mapping.classification.entity)) {
    if (role_of(assignment) != kValueOfProperty) continue;
    const Instance value = assignment.follow(mapping.classification.from);
    for (const Instance owner : assignment.follow_all(mapping.classification.to)) {
      set(assignment, value.text("description"), owner,
          [&](const Declared& of) { return value_in_words(of, import.text(value, "name")); });
    }
  }
}

// Orders the versions of a product by id, as 9 before 10 and B before AA. A value of no version comes last.
std::tuple<bool, std::size_t, std::string_view> rank_of(const Import& import, Instance owner) {
  if (owner.is(import.mapping.view.entity)) owner = owner.follow(import.mapping.view.to);
  const std::string_view id = owner.is(import.mapping.version.entity) ? owner.text("id") : "";
  return {!owner.is(import.mapping.version.entity), id.size(), id};
}

// `rivals` are all the values of one property of one thing.
void set_one_of(Import& import, ItemRef item, const Declared& property,
                const std::vector<const StatedValue*>& rivals) {
  const auto rank = [&](const StatedValue* each) { return rank_of(import, each->owner); };
  const StatedValue& chosen = **std::ranges::max_element(rivals, {}, rank);
  // Texts of one version add up, as a part may be made of several materials.
  std::vector<std::string> list;
  std::set<std::string> listed;
  for (const StatedValue* each : rivals) {
    const std::string* text = each->value.text();
    if (text != nullptr && rank(each) == rank(&chosen) && listed.insert(*text).second) list.push_back(*text);
  }
  // The part may have come from a file of its own, which knows best.
  Cell value = property_value(import.writer.db(), item, property);
  const bool is_new = value.is_null();
  if (is_new) {
    value = list.empty() ? chosen.value : Cell(join(list, ", "));
    add_property_value(import.writer, item, property, value);
  }
  for (const StatedValue* each : rivals) {
    const std::string* text = each->value.text();
    if (each->value == value || (is_new && text != nullptr && listed.contains(*text))) {
      for (const Instance instance : each->instances) import.mapped(instance);
      continue;
    }
    const std::string_view which = !is_new                       ? "the one that it had already"
                                   : rank(each) == rank(&chosen) ? "the first that the file gives"
                                                                 : "that of its latest version";
    import.findings.add(kRivalValue, each->instances.front().place(),
                        fmt::format("a thing has one {}, {}, so this other value stays in the source only",
                                    property.name, which));
  }
  if (item.kind != ItemKind::product || !import.is_of(chosen.owner, ProductKind::part)) return;
  const auto is_later = [&](Instance version) { return rank_of(import, version) > rank(&chosen); };
  if (std::ranges::none_of(import.versions_of(import.product_instance(chosen.owner)), is_later)) return;
  import.findings.add(kRivalValue, chosen.instances.front().place(),
                      fmt::format("the part's {} is that of version {}, since its latest version has none",
                                  property.name, quote(printable(std::get<2>(rank(&chosen))))));
}

void import_stated(Import& import, Declarations& declare) {
  const std::vector<StatedValue> values = stated_values(import);
  std::map<std::tuple<ItemKind, Key, std::string_view>, std::vector<const StatedValue*>> groups;
  for (const StatedValue& each : values) {
    if (const auto item = item_of(import, each.owner))
      groups[{item->kind, item->key, declare(each.property, each.instances.front()).name}].push_back(&each);
  }
  for (const auto& [where, rivals] : groups) {
    import.tick();
    const StatedValue& first = *rivals.front();
    set_one_of(import, {std::get<0>(where), std::get<1>(where)},
               declare(first.property, first.instances.front()), rivals);
  }
}

}  // namespace

void import_properties(Import& import) {
  Declarations declare(import);
  import_declared(import, declare);
  if (!import.is_export) import_stated(import, declare);
}

}  // namespace stepstore::part21
