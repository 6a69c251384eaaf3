#pragma once

#include <functional>
#include <map>
#include <unordered_map>
#include <unordered_set>

#include "exchange/step/plcs/export/spelling.hpp"
#include "store/db/database.hpp"

// An export is a list of steps. Each writes the rows of some tables through a Spelling, in an order that
// depends on the rows alone, and notes their instances for the steps after it.
namespace stepstore::part21 {

// The instances that the rows of one table have become.
class Written {
 public:
  Ref add(Key key, Ref instance) { return instances_[key] = instance; }
  Ref operator()(Key key) const;
  [[nodiscard]] std::optional<Ref> find(Key key) const;

 private:
  std::unordered_map<Key, Ref> instances_;
};

// What the steps of one export share.
struct Export {
  Database& db;
  Spelling& out;
  const std::unordered_set<Key>& other_usages;       // which the caller writes
  std::map<std::string_view, Written> written = {};  // by table

  Written& products() { return written["product"]; }
  Written& versions() { return written["product_definition_formation"]; }
  Written& views() { return written["product_definition"]; }
  // Dates an instance, unless the period is all time.
  void period(Ref item, Period period) const;
};

// From the three columns that begin at `column`.
Words words_at(const Rows& row, int column);
// A long aggregate goes into several instances, which keeps lines short for any reader.
void in_batches(std::vector<Ref> members, const std::function<void(const std::vector<Ref>&)>& write);

// Each is written once however often it is asked for. The organization of no key is a blank one.
Ref write_person(Export& file, Key key);
Ref write_organization(Export& file, std::optional<Key> key);
// An instance of `kind`, which is the row `measure` or a subtype of it.
Ref write_measure(Spelling& out, const Relation& kind, double value, const Text& unit,
                  const NamedArguments& others = {});

// The steps, in their order.
void export_products(Export& file);
void export_usages(Export& file);
void export_slots(Export& file);
void export_readings(Export& file);
void export_maintenance(Export& file);
void export_locations(Export& file);
void export_people(Export& file);
void export_properties(Export& file);
void export_documents(Export& file);

struct WrittenParts {
  Written versions;
  Written views;
};

// Runs all the steps.
WrittenParts write_tables(Database& db, Spelling& spelling, const std::unordered_set<Key>& other_usages = {});

}  // namespace stepstore::part21
