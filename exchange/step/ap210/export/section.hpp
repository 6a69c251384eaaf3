#pragma once

#include <initializer_list>
#include <map>
#include <unordered_map>

#include "exchange/step/ap210/export/export.hpp"
#include "exchange/step/ap210/export/shapes.hpp"
#include "store/model/placement/board.hpp"

namespace stepstore::ap210 {

// What the boards of one data section share: the parts, and the means to say what has no entity.
class Section {
 public:
  Section(Database& database, part21::ExchangeWriter& writer, const part21::WrittenParts& parts,
          PartsAre where);

  Database& db;
  part21::ExchangeWriter& out;
  // A location leads from one coordinate space to another, so what it places is drawn apart from the board.
  ShapeWriter shapes;
  ShapeWriter component_shapes;

  // The instances in this section for a part's view, and for the version that it is a view of.
  Ref view(Key view);
  Ref version_of(Key view);
  Ref part_feature(Key feature);

  // The version of a new implied product.
  Ref implied_part(std::string_view id);
  Ref implied_package(std::string_view id);
  Ref implied_requirement(std::string_view id);
  // For an implied view.
  Ref context(std::string_view name);
  // `entity` is a physical_unit or a subtype.
  Ref physical_unit(std::string_view entity, std::string_view id, Ref version);
  // The same, as one more view of a stored one's version, which stands for that view.
  Ref physical_unit_for(std::string_view entity, Key view);
  void write_categories();

  Ref relate_views(std::string_view name, Ref relating, Ref related);
  void relate_aspects(std::string_view name, Ref relating, Ref related);
  void relate_properties(std::string_view name, Ref relating, Ref related);
  Ref note(Ref owner, std::string_view name, std::string_view text);
  Ref property(Ref owner, std::string_view name, Ref representation);
  // A property with no name, for the paths that go through one.
  Ref property_of(Ref owner);

 private:
  struct View {
    Ref view;
    Ref version;
  };
  const View& find_view(Key view);
  Ref product(std::string_view id, std::string_view name, std::initializer_list<std::string_view> categories);
  Ref implied_version(std::string_view id, std::initializer_list<std::string_view> categories);

  const part21::WrittenParts& parts_;
  PartsAre where_;
  Ref application_;
  Ref product_context_;
  std::unordered_map<Key, View> views_;
  std::unordered_map<Key, Ref> features_;
  std::map<std::string_view, std::vector<Ref>> categories_;
};

// The instances that the things of one board have become, in the order of its lists.
struct WrittenBoard {
  const placement::Board& board;
  Ref view = {};
  Ref shape = {};
  Ref top = {};  // the mounting surfaces
  Ref bottom = {};
  std::unordered_map<Key, Ref> things = {};  // by the keys of their rows

  [[nodiscard]] Ref item(placement::Item item) const;
};

// The board itself, its substrate, and its components with their features.
WrittenBoard write_assembly(Section& section, const placement::Board& board);
void write_obstacles(Section& section, WrittenBoard& written);
// Its areas, groups, requirements and waivers.
void write_requirements(Section& section, WrittenBoard& written, Monitor& monitor);

}  // namespace stepstore::ap210
