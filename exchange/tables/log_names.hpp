#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "exchange/tables/catalog.hpp"
#include "exchange/tables/name_pool.hpp"

namespace stepstore::imports {

// The things that a log names. They are gathered while it is read, and then found or made
// once each, however many rows name them.
class LogNames {
 public:
  using Number = NamePool::Number;

  // The first of `unit_fields` name the unit that a row is about.
  LogNames(Load& load, std::vector<Catalog::UnitFields> unit_fields);

  Catalog& catalog() { return catalog_; }

  // From the current row. A part may be empty.
  Number unit(std::string_view part, std::string_view serial, std::optional<std::size_t> category_field = {});
  Number slot(std::string_view host_part, std::string_view host, std::string_view id);

  [[nodiscard]] Number host_of(Number slot) const { return slots_.owner(slot); }

  void resolve();
  void remark_on_hosts_that_are_places();
  [[nodiscard]] bool has_failed(Number unit) const { return unit_faults_.contains(unit); }

  // After `resolve`. Both throw what kept it from finding or making the thing.
  [[nodiscard]] Key unit_key(Number unit) const;
  [[nodiscard]] Key slot_key(Number slot) const;

 private:
  struct HostSlot {
    std::string id;
    Key key = 0;
    bool is_new = false;
  };
  using HostSlots = std::multimap<std::string, HostSlot>;  // by folded id

  Number add_unit_name(std::string_view part, std::string_view serial);
  void resolve_units();
  Key resolve_unit(Number unit);
  void resolve_slots();
  HostSlots read_slots(Key host);
  Key resolve_slot(Key host, std::string_view id, HostSlots& present);
  void categorize();

  Load& load_;
  std::size_t serial_field_;
  Catalog catalog_;
  NamePool parts_;
  NamePool units_;
  NamePool slots_;
  NamePool part_categories_;  // owned by parts
  NamePool unit_categories_;  // owned by units that are named without a part
  std::vector<bool> is_occupant_;
  std::vector<Key> unit_keys_;
  KeyMap<Key> first_spellings_;  // the units of new parts, by the key of their folded serial
  std::vector<Key> slot_keys_;
  std::map<Number, std::string> unit_faults_;
};

}  // namespace stepstore::imports
