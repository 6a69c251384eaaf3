#include "exchange/tables/property_columns.hpp"

#include <algorithm>
#include <array>
#include <set>
#include <utility>

#include "exchange/sheet/cell_text.hpp"
#include "exchange/sheet/column_types.hpp"
#include "store/base/fail.hpp"
#include "store/base/text.hpp"
#include "store/db/bulk_insert.hpp"

namespace stepstore::imports {
namespace {

// In the order of PropertyType.
constexpr std::array kCellTypes{sheet::Field::Type::text, sheet::Field::Type::number, sheet::Field::Type::end,
                                sheet::Field::Type::boolean};

PropertyType property_type_for(sheet::Field::Type type) {
  if (type == sheet::Field::Type::instant) return PropertyType::date;
  return static_cast<PropertyType>(std::ranges::find(kCellTypes, type) - kCellTypes.begin());
}

bool is_named_as_meter(const Property& property) {
  constexpr auto kWords =
      std::to_array<std::string_view>({"hours", "hrs", "cycles", "landings", "starts", "odometer", "mileage",
                                       "tsn", "csn", "tso", "cso", "fh", "fc"});
  return std::ranges::any_of(split(property.name, '_'),
                             [&](std::string_view word) { return std::ranges::count(kWords, word) > 0; });
}

const sheet::Binding* binding_of(const sheet::Request& request, std::string_view name) {
  for (const auto* clause : {&request.columns, &request.constants}) {
    for (const sheet::Binding& binding : *clause) {
      if (fold(binding.field) == name) return &binding;
    }
  }
  return nullptr;
}

Cell value_in(const sheet::Table& table, std::size_t field, PropertyType type) {
  if (type == PropertyType::text) return table.text(field).empty() ? Cell() : Cell(table.text(field));
  if (type == PropertyType::date) return bound(table.instant(field).value_or(kForever));
  const std::optional<Quantity> number = table.quantity(field);
  if (!number) return {};
  return type == PropertyType::number ? Cell(number->value) : Cell(number->value != 0);
}

// The things that more than one row describes.
std::vector<Key> described_twice(const Load::Descriptions& descriptions) {
  std::vector<Key> keys;
  keys.reserve(descriptions.size());
  for (const Load::Description& description : descriptions) keys.push_back(description.thing);
  std::ranges::sort(keys);
  std::vector<Key> repeated;
  for (std::size_t i = 1; i < keys.size(); ++i) {
    if (keys[i] == keys[i - 1] && (repeated.empty() || repeated.back() != keys[i]))
      repeated.push_back(keys[i]);
  }
  return repeated;
}

}  // namespace

PropertyColumns::PropertyColumns(Writer& writer, const Subject& subject, const sheet::Request& request,
                                 std::vector<sheet::Field>& fields)
    : item_(subject.item) {
  if (!item_) return;
  for (Property& property : all_properties(writer.db())) {
    const bool is_field =
        std::ranges::count(fields, std::string_view(property.name), &sheet::Field::name) > 0;
    if (is_field || (request.keep_columns && binding_of(request, property.name) == nullptr)) continue;
    add({std::move(property), ""}, sheet::Field::Match::spare, fields);
  }
  if (request.keep_columns) keep_unread(writer, request, fields);
}

void PropertyColumns::add(Column column, sheet::Field::Match match, std::vector<sheet::Field>& fields) {
  column.field = fields.size();
  const Column& added = columns_.emplace_back(std::move(column));
  fields.push_back({.name = added.property.name,
                    .type = kCellTypes.at(static_cast<std::size_t>(added.property.type)),
                    .match = match,
                    .header = added.header});
}

// Names follow from the headers alone, so that the next import of such a file finds the same properties.
void PropertyColumns::keep_unread(Writer& writer, const sheet::Request& request,
                                  std::vector<sheet::Field>& fields) {
  // `columns notes = null` may name a property that only this import would make.
  for (const sheet::Binding& binding : request.columns) {
    const std::string name = fold(binding.field);
    if (binding.unread && std::ranges::count(fields, std::string_view(name), &sheet::Field::name) == 0)
      add({{name}, ""}, sheet::Field::Match::never, fields);
  }
  std::set<std::string, std::less<>> taken;
  for (const sheet::Field& field : fields) taken.emplace(field.name);
  for (sheet::UnreadColumn& unread : sheet::survey_unread_columns(request, fields, writer.monitor())) {
    std::string stem = property_name_for(unread.header);
    if (stem.empty()) stem = "column";
    const sheet::Binding* binding = binding_of(request, stem);
    if (binding != nullptr && binding->unread) continue;
    std::string name = stem;
    for (int number = 2; is_built_in_field(name) || !taken.insert(name).second; ++number) {
      constexpr std::size_t kSuffixBytes = 8;
      while (stem.size() > kMaxPropertyNameBytes - kSuffixBytes || !is_utf8(stem) || stem.ends_with('_'))
        stem.pop_back();
      name = fmt::format("{}_{}", stem, number);
    }
    Property property;
    if (unread.evidence.has_data()) {
      property = find_property(writer.db(), name)
                     .value_or(Property{name, property_type_for(unread.evidence.type(unread.header))});
      if (name != property_name_for(unread.header)) {
        writer.monitor().notice(fmt::format("column {} is kept as {}, since the name {} is taken",
                                            sheet::excerpt(unread.header), name, stem));
      }
    }
    add({std::move(property), std::move(unread.header)}, sheet::Field::Match::spare, fields);
  }
}

bool PropertyColumns::may_be_in(const Load& load) const {
  return std::ranges::any_of(columns_, [&](const Column& column) {
    return load.table.file_count() > 1 || load.table.has(column.field);
  });
}

// Adds the properties that are new.
std::vector<PropertyColumns::Column> PropertyColumns::in_use(Load& load) const {
  std::vector<Column> used;
  std::vector<std::string> added;
  for (const Column& column : columns_) {
    const bool is_new = column.property.key == 0;
    if (column.property.name.empty() || (is_new ? column.header.empty() : !load.table.has_had(column.field)))
      continue;
    used.push_back(column);
    if (!is_new) continue;
    used.back().property = add_property(load.writer, column.property);
    if (item_ == ItemKind::product && is_named_as_meter(column.property)) {
      load.remark("meter",
                  fmt::format("{} is only a property, and counts towards no total or deadline; if it is "
                              "how far each unit has run, also use import readings",
                              column.property.name));
    }
    added.push_back(fmt::format("{} ({})", column.property.name, names_of(column.property.type).name));
  }
  if (!added.empty()) load.remark("properties", "new properties: " + sheet::first_few(std::move(added)));
  return used;
}

void PropertyColumns::write(Load& load) const {
  Load::Descriptions descriptions = load.take_descriptions();
  if (!item_ || descriptions.empty()) return;
  const std::vector<Column> used = in_use(load);
  if (used.empty()) return;
  std::sort(descriptions.begin(), descriptions.end(),
            [](const auto& a, const auto& b) { return a.row < b.row; });
  const std::vector<Key> repeated = described_twice(descriptions);
  std::set<std::pair<Key, Key>> given;  // of those, by thing and property

  BulkInsert bulk(load.db, kPropertyValues, "value_by_property", descriptions.size() * used.size());
  auto next = descriptions.begin();
  load.table.scan([&](const sheet::Table& table) {
    while (next != descriptions.end() && next->row < table.row()) ++next;
    if (next == descriptions.end() || next->row != table.row()) return;
    const bool is_repeated = std::ranges::binary_search(repeated, next->thing);
    for (const Column& column : used) {
      const Cell value = value_in(table, column.field, column.property.type);
      if (value.is_null()) continue;
      if (is_repeated && !given.emplace(next->thing, column.property.key).second) {
        if (property_value(load.db, {*item_, next->thing}, column.property) == value) continue;
        load.remark("two values",
                    fmt::format("{} gives {} another value than an earlier row, whose value stays",
                                table.row_name(next->row), column.property.name));
      } else if (next->is_new) {
        add_property_value(load.writer, {*item_, next->thing}, column.property, value);
        load.count("set", "property value");
      } else if (set_property(load.writer, {*item_, next->thing}, column.property, value)) {
        load.count("set", "property value");
      }
    }
  });
  bulk.finish();
}

}  // namespace stepstore::imports
