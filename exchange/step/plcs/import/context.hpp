#pragma once

#include <cstdint>
#include <deque>
#include <functional>
#include <optional>
#include <span>
#include <unordered_map>
#include <unordered_set>
#include <vector>

#include "exchange/part21/reader.hpp"
#include "exchange/step/plcs/import/ledger.hpp"
#include "exchange/step/plcs/mapping.hpp"
#include "exchange/step/plcs/terms.hpp"
#include "store/model/products/products.hpp"

namespace stepstore::part21 {

struct ImportedProduct {
  Key key = 0;
  ProductKind kind = ProductKind::part;
  bool realized = false;  // of a unit
};

// What the steps of one import share: the file, the store, and which instance has become which row.
class Import {
 public:
  Import(Writer& store, Exchange& exchange, Model model, Ledger& account, Key source_key, const Opener& open,
         const ReadOptions& options);

  Writer& writer;
  const Exchange& file;
  const Graph& graph;  // its sections of one model
  const bool is_arm;
  const bool is_export;  // of a store, whose ids and names need no second guess
  const Mapping& mapping;
  const Key source;
  Findings& findings;
  Ledger& ledger;
  std::vector<std::string> hierarchy_links;  // the names of links that mean "contains"

  // By instance number. A step that maps a product, view or usage in a way of its own claims it, and later
  // steps pass it by.
  std::unordered_set<std::uint64_t> claimed;
  std::unordered_map<std::uint64_t, ImportedProduct> products;
  std::unordered_map<std::uint64_t, Key> external_views;  // that are in other files
  // The rows that a rule could object to, each with the number of its instance. Usages, which may be
  // millions, need no entry.
  std::deque<std::pair<Key, std::uint64_t>> origins;

  // A second reading of the file that also holds its geometry, with the same instance numbers.
  [[nodiscard]] std::unique_ptr<Exchange> read_with_geometry() const;

  // A key for the row of an instance, the same in every store that imports this file.
  [[nodiscard]] Key new_key(Instance instance) const;
  // The same, in the order of the file, which keeps the many rows of an assembly fast to add and small to
  // store. Not for units, whose readings and moves would then all share their leading bits.
  [[nodiscard]] Key serial_key(Instance instance) const;
  // The instance that a usage, or a row among the origins, has come from. The origins must be in order.
  [[nodiscard]] Instance origin_of(Key row) const;
  // `bind` and an `attempt` that succeeds count an instance as mapped. This is for any other that is read.
  void mapped(Instance instance) const { ledger.add(instance); }
  void bind(Instance instance, Key row);
  [[nodiscard]] std::optional<Key> row_of(Instance instance) const;

  // The product that an instance is, or is a version or a view of.
  [[nodiscard]] Instance product_instance(Instance instance) const;
  // Null unless that product has been imported.
  [[nodiscard]] const ImportedProduct* product_of(Instance instance) const;
  [[nodiscard]] bool is_of(Instance instance, ProductKind kind) const;
  [[nodiscard]] std::vector<Instance> versions_of(Instance product) const;
  [[nodiscard]] std::vector<Instance> views_of(Instance version) const;

  // Null for empty text, and for that of an ARM file which says nothing.
  [[nodiscard]] Text text(Instance instance, std::string_view attribute) const;
  [[nodiscard]] Text text(const Parameter& parameter) const;
  // The same, but null too for the blanks that other programs write where they have nothing to say.
  [[nodiscard]] Text words(Instance instance, std::string_view attribute) const;
  // For a `type` column: the most specific entities of an instance, or null if it is of `root` itself.
  [[nodiscard]] Text type_of(Instance instance, std::string_view root) const;
  // The id, name and description, as the columns of those names. The first two may come from assignments.
  [[nodiscard]] Fields label(Instance instance, const LabelNames& names, Fields others = {}) const;
  // Gives a row that an operation has added the label of its instance.
  void relabel(RowRef row, Instance instance);

  // Runs `work`, which maps one instance. If that finds it invalid or against a rule, it is left out as a
  // fault.
  void attempt(Instance instance, const std::function<void()>& work);
  // The same for work that may find nothing to map, and therefore says itself what it has mapped.
  void attempt_part_of(Instance instance, const std::function<void()>& work);
  // For an instance that is in order, but that the tables have no place for.
  void leave_in_source(Instance instance, std::string_view why);
  // Reports progress now and then, and throws if the import has been cancelled.
  void tick();

 private:
  const Opener& open_;
  const ReadOptions& options_;
  std::vector<Key> rows_;  // by the place of an instance in the graph; 0 is none
  std::uint64_t ticks_ = 0;
};

// Adds one version, which stands for all of `versions`, and returns its key. All their views are kept, but
// whatever refers to one of them refers to the first.
Key add_merged_version(Import& import, std::span<const Instance> versions, Key key, const Fields& fields);

// The steps, in their order.
void import_products(Import& import);
void import_usages(Import& import);
void import_slots(Import& import);
void import_readings(Import& import);
void import_maintenance(Import& import);
void import_locations(Import& import);
void import_representations(Import& import);
void import_properties(Import& import);
void import_documents(Import& import);
void import_people(Import& import);

}  // namespace stepstore::part21
