#pragma once

#include <memory>
#include <optional>
#include <variant>
#include <vector>

#include "exchange/part21/writer.hpp"
#include "exchange/step/plcs/terms.hpp"
#include "store/model/locations/representations.hpp"

namespace stepstore::part21 {

// The id, name and description of a row, each of which may be missing.
struct Words {
  Text id;
  Text name;
  Text description;
};

// For an attribute that the schema requires.
inline Argument required(const Text& text) { return text.value_or(""); }

struct ViewContext {
  Text application;
  Text life_cycle_stage;
};

struct PlaceInItem {
  Ref item;  // a product or a version
  std::string code;
  Text name;
};
using Representation = std::variant<GlobalPosition, Address, OrganizationCodes, PlaceInItem, GridPosition>;

// How one schema says each thing that the tables hold. A `type` is as its table has it.
class Spelling {
 public:
  virtual ~Spelling() = default;

  // Whether a product of this kind needs the category of its kind.
  [[nodiscard]] virtual bool needs_category(ProductKind kind) const = 0;

  virtual Ref product(ProductKind kind, const Words& words) = 0;
  virtual void category(const Words& words, const std::vector<Ref>& products) = 0;
  virtual Ref version(ProductKind kind, const Text& type, const Words& words, Ref product) = 0;
  virtual Ref view(ProductKind kind, const Words& words, const ViewContext& context, Ref version) = 0;
  virtual void succession(const Text& type, const Words& words, Ref earlier, Ref later) = 0;
  virtual void individual(Ref part, Ref unit) = 0;
  virtual void usage(const Words& words, Ref parent, Ref child, const Text& designator,
                     std::optional<double> quantity) = 0;

  virtual void mounting(const Words& words, Ref host, Ref slot) = 0;
  virtual Ref in_slot(const Words& words, Ref slot, Ref occupant) = 0;

  virtual Ref location(const Words& words, const std::vector<Representation>& representations) = 0;
  virtual Ref link(const Words& words, Ref relating, Ref related) = 0;
  virtual void classification(const Words& words, std::string_view role, const std::vector<Ref>& items) = 0;
  virtual Ref placing(const Text& description, Ref unit, Ref location) = 0;

  // Of a period that has at least one bound.
  virtual void effectivity(Ref item, Period period) = 0;
  // Both return the property. The unit of a number has the property's name.
  virtual Ref number(Ref owner, std::string_view name, const Text& description, double value) = 0;
  virtual Ref remark(Ref owner, std::string_view name, std::string_view text) = 0;
};

// Its products have the context of `application`.
std::unique_ptr<Spelling> mim_spelling(ExchangeWriter& out, Ref application);
std::unique_ptr<Spelling> arm_spelling(ExchangeWriter& out);

// What both spellings need.

struct CivilTime {
  int year, month, day, hour, minute;
  double second;
};
CivilTime civil_time(Millis instant);

const UnitTerms& terms_of_unit(std::string_view symbol);
// "length" or "plane_angle", with which the names of its entities and types begin.
std::string dimension_of_unit(std::string_view symbol);

}  // namespace stepstore::part21
