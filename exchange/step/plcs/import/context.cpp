#include "exchange/step/plcs/import/context.hpp"

#include <algorithm>
#include <limits>

#include "exchange/step/plcs/distinct_ids.hpp"
#include "exchange/step/plcs/import/values.hpp"
#include "store/base/fail.hpp"
#include "store/base/text.hpp"

namespace stepstore::part21 {
namespace {

constexpr std::uint64_t kTicksBetweenReports = 4096;

}  // namespace

Import::Import(Writer& store, Exchange& exchange, Model model, Ledger& account, Key source_key,
               const Opener& open, const ReadOptions& options)
    : writer(store),
      file(exchange),
      graph(model == Model::arm ? exchange.arm_graph : exchange.graph),
      is_arm(model == Model::arm),
      is_export(file.is_export),
      mapping(is_arm ? kArm : kMim),
      source(source_key),
      findings(exchange.findings),
      ledger(account),
      open_(open),
      options_(options),
      rows_(graph.nodes().size()) {}

std::unique_ptr<Exchange> Import::read_with_geometry() const {
  ReadOptions options = options_;
  options.with_geometry = true;
  return read_exchange(open_, options);
}

Key Import::new_key(Instance instance) const { return make_key({"instance", source, instance.number()}); }

Key Import::serial_key(Instance instance) const {
  return static_cast<Key>((static_cast<std::uint64_t>(source) + 1 + instance.number()) &
                          std::numeric_limits<Key>::max());
}

Instance Import::origin_of(Key row) const {
  const auto origin = std::ranges::lower_bound(origins, std::pair(row, std::uint64_t{0}));
  if (origin != origins.end() && origin->first == row) return graph.find(origin->second);
  const Instance usage =
      graph.find((static_cast<std::uint64_t>(row) - static_cast<std::uint64_t>(source) - 1) &
                 std::numeric_limits<Key>::max());
  return usage.is(mapping.any_usage) && row_of(usage) == row ? usage : Instance();
}

void Import::bind(Instance instance, Key row) {
  if (const auto index = graph.index_of(instance.number())) rows_[*index] = row;
  mapped(instance);
}

std::optional<Key> Import::row_of(Instance instance) const {
  const auto index = instance ? graph.index_of(instance.number()) : std::nullopt;
  return index && rows_[*index] != 0 ? std::optional(rows_[*index]) : std::nullopt;
}

Instance Import::product_instance(Instance instance) const {
  if (instance.is(mapping.view.entity)) instance = instance.follow(mapping.view.to);
  if (instance.is(mapping.version.entity)) instance = instance.follow("of_product");
  return instance.is("product") ? instance : Instance();
}

const ImportedProduct* Import::product_of(Instance instance) const {
  const Instance product = product_instance(instance);
  const auto found = product ? products.find(product.number()) : products.end();
  return found == products.end() ? nullptr : &found->second;
}

bool Import::is_of(Instance instance, ProductKind kind) const {
  const ImportedProduct* product = product_of(instance);
  return product != nullptr && product->kind == kind;
}

std::vector<Instance> Import::versions_of(Instance product) const {
  return product.users(mapping.version.entity, "of_product");
}

std::vector<Instance> Import::views_of(Instance version) const {
  return version.users(mapping.view.entity, mapping.view.to);
}

Text Import::text(Instance instance, std::string_view attribute) const {
  Text found = text(instance[attribute]);
  const bool may_be_numbered = found && is_export && !is_arm && found->ends_with(']') &&
                               attribute.ends_with("id") &&
                               (instance.is(mapping.version.entity) || instance.is(mapping.any_usage));
  if (!may_be_numbered) return found;
  const std::string_view id = without_repeat_number(*found);
  return id.empty() ? Text() : std::string(id);
}

Text Import::words(Instance instance, std::string_view attribute) const {
  Text found = text(instance, attribute);
  return found && !is_export && trim(*found).empty() ? std::nullopt : found;
}

Text Import::text(const Parameter& parameter) const {
  const std::string_view found = parameter.text().value_or("");
  if (found.empty() || (is_arm && says_nothing(found))) return std::nullopt;
  return replace_all(found, {"\0", 1}, "\xEF\xBF\xBD");
}

Text Import::type_of(Instance instance, std::string_view root) const {
  const Entity& entity = instance.entity();
  if (is_arm || entity.name == root) return std::nullopt;
  if (!entity.complex) return entity.name;
  std::vector<std::string> leaves;
  for (const Entity* part : entity.supertypes) {
    const auto is_below = [&](const Entity* other) { return other != part && other->is(part->name); };
    if (std::ranges::none_of(entity.supertypes, is_below)) leaves.push_back(part->name);
  }
  return join(leaves, "+");
}

Fields Import::label(Instance instance, const LabelNames& names, Fields others) const {
  for (std::size_t i = 0; i < names.size(); ++i) {
    if (names[i].empty()) continue;
    Text found = text(instance, names[i]);
    if (!found && kPlainLabel[i] == "id") found = assigned_id(*this, instance);
    if (!found && kPlainLabel[i] == "name") found = assigned_name(*this, instance);
    if (found) others.push_back({kPlainLabel[i], std::move(*found)});
  }
  return others;
}

void Import::relabel(RowRef row, Instance instance) {
  const Fields fields = label(instance, kPlainLabel);
  if (!fields.empty()) writer.update(row.table, row.key, fields);
}

void Import::attempt(Instance instance, const std::function<void()>& work) {
  attempt_part_of(instance, [&] {
    work();
    mapped(instance);
  });
}

void Import::attempt_part_of(Instance instance, const std::function<void()>& work) {
  tick();
  try {
    ledger.if_successful(work);
  } catch (const Error& error) {
    if (error.code() != ErrorCode::invalid && error.code() != ErrorCode::rule) throw;
    ledger.refuse(instance);
    findings.add(kModuleRule, instance.place(),
                 fmt::format("{}, so this {} is left out", error.what(), instance.entity().name));
  }
}

void Import::leave_in_source(Instance instance, std::string_view why) {
  ledger.refuse(instance);
  findings.add(kLeftInSource, instance.place(),
               fmt::format("{}, so this {} stays in the source only", why, instance.entity().name));
}

void Import::tick() {
  if (++ticks_ % kTicksBetweenReports == 0) writer.monitor().progress("importing", ticks_, 0);
}

}  // namespace stepstore::part21
