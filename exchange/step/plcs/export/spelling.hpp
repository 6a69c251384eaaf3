#pragma once

#include <memory>
#include <optional>
#include <variant>
#include <vector>

#include "exchange/part21/writer.hpp"
#include "exchange/step/plcs/mapping.hpp"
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

// In the MIM those who hold it make it a subtype of address.
struct PostalAddress {
  Address fields;
  Text description = {};
  std::vector<Ref> people = {};
  std::vector<Ref> organizations = {};
};
using Representation =
    std::variant<GlobalPosition, PostalAddress, OrganizationCodes, PlaceInItem, GridPosition>;

// How one model says what the tables hold. What both say in one shape is written from the Mapping, and the
// rest by the two subclasses.
class Spelling {
 public:
  Spelling(ExchangeWriter& writer, Model which)
      : out(writer), model(which), mapping(which == Model::mim ? kMim : kArm) {}
  virtual ~Spelling() = default;

  ExchangeWriter& out;
  const Model model;
  const Mapping& mapping;

  // An instance of a row of the mapping. `others` are attributes that the row does not name.
  Ref relate(const Relation& kind, const Words& words, const Argument& from, const Argument& to,
             NamedArguments others = {});
  // The same for a row that has no `from`, or for one of its subtypes.
  Ref add(const Relation& kind, const Words& words, const Argument& to, NamedArguments others = {});
  static Relation as(std::string_view subtype, Relation kind) {
    kind.entity = subtype;
    return kind;
  }

  // A property with one item, which is a `number_item` or a `text_item`. All three return the property.
  Ref property(Ref owner, std::string_view name, const Text& description, const std::vector<Ref>& items);
  // The unit of this number has the property's name.
  Ref number(Ref owner, std::string_view name, const Text& description, double value);
  Ref remark(Ref owner, std::string_view name, std::string_view text);
  Ref number_item(std::string_view name, double value, Ref unit);
  Ref text_item(std::string_view name, std::string_view text);
  virtual Ref representation(std::string_view name, const std::vector<Ref>& items) = 0;
  // Of a period that has at least one bound.
  virtual void effectivity(Ref item, Period period) = 0;
  virtual Ref instant(Millis when) = 0;
  // A unit that is known by its name alone.
  virtual Ref counting_unit(std::string_view name) = 0;
  // The value of the attribute `role` of an assignment. In the MIM it is an instance of `entity`.
  virtual Argument role(std::string_view entity, std::string_view name) = 0;

  // Whether a product of this kind needs the category of its kind.
  [[nodiscard]] virtual bool needs_category(ProductKind kind) const = 0;
  virtual Ref product(ProductKind kind, const Words& words) = 0;
  virtual void category(const Words& words, const std::vector<Ref>& products) = 0;
  virtual Ref view(ProductKind kind, const Words& words, const ViewContext& context, Ref version) = 0;
  virtual Ref usage(const Words& words, Ref parent, Ref child, const Text& designator,
                    std::optional<Ref> quantity) = 0;
  // A number of things.
  Ref count(double value);

  virtual Ref location(const Words& words, const std::vector<Representation>& representations) = 0;
  // `items` is an instance or several.
  void classify(const Argument& items, std::string_view role_name, const Words& words);

 protected:
  virtual Ref assigned_class(const Words& words) = 0;
  [[nodiscard]] virtual Argument plain_number(double value) const = 0;
  [[nodiscard]] Relation view_of(ProductKind kind) const { return as(entities_of(kind).view, mapping.view); }
  [[nodiscard]] const ProductEntities& entities_of(ProductKind kind) const {
    return mapping.products.at(static_cast<std::size_t>(kind));
  }
};

std::unique_ptr<Spelling> mim_spelling(ExchangeWriter& out, Ref product_context);
std::unique_ptr<Spelling> arm_spelling(ExchangeWriter& out);

// What both spellings need.

struct CivilTime {
  int year, month, day, hour, minute;
  double second;
};
CivilTime civil_time(Millis instant);

// An address needs more than an addressee and a URL. One that has no more gets an empty internal location.
Address with_a_postal_field(Address address);

const UnitTerms& terms_of_unit(std::string_view symbol);
// "length" or "plane_angle", with which the names of its entities and types begin.
std::string dimension_of_unit(std::string_view symbol);

}  // namespace stepstore::part21
