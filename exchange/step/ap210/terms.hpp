#pragma once

#include <array>
#include <optional>
#include <string_view>

#include "store/model/placement/board.hpp"

// The words by which an AP210 file describes a board. Import and export share them.
namespace stepstore::ap210 {

// Fixed by module 1634.

inline constexpr std::string_view kMountingSurface = "mounting surface";
inline constexpr std::string_view kPlacementGroup = "placement group";
inline constexpr std::string_view kGroupMember = "group member";
inline constexpr std::string_view kRestriction = "component placement restriction assignment";
inline constexpr std::string_view kPermitted = "components permitted";
inline constexpr std::string_view kSpacingType = "of spacing type";
inline constexpr std::string_view kRequiredCharacteristic = "required characteristic";

struct RegionTerms {
  std::string_view entity;
  std::string_view restricted;  // relates a restriction to the region's representation
  std::string_view confines;    // relates a group to the region
};
inline constexpr RegionTerms kAreaTerms{
    "mounting_restriction_area", "component placement restriction assignment area", "area impacted group"};
inline constexpr RegionTerms kVolumeTerms{"mounting_restriction_volume",
                                          "component placement restriction assignment volume",
                                          "volume impacted group"};

struct LimitTerms {
  std::string_view name;
  std::optional<double> placement::Limits::*member;
  bool is_maximum;
};
inline constexpr std::array<LimitTerms, 3> kLimitTerms{{
    {"maximum positive component height", &placement::Limits::max_height, true},
    {"maximum negative component height", &placement::Limits::max_depth, true},
    {"mounting clearance", &placement::Limits::clearance, false},
}};

// One side of a spacing requirement.
struct PartyTerms {
  std::string_view group;
  std::string_view category;  // also the role of a plain group
};
inline constexpr PartyTerms kReferenceTerms{"reference group", "reference design object category"};
inline constexpr PartyTerms kDependentTerms{"dependent group", "dependent design object category"};

// Fixed by the other modules of AP210.

// The two categories of a layout_spacing_requirement.
inline constexpr std::array<std::string_view, 2> kLayoutCategories{"design object category 1",
                                                                   "design object category 2"};
inline constexpr std::string_view kDerivedFrom = "derived from";
inline constexpr std::string_view kInstantiatedFeature = "instantiated feature";
inline constexpr std::string_view kUsedPackage = "used package";
inline constexpr std::string_view kBodyHeight = "maximum body height above seating plane";
inline constexpr std::string_view kInstallationOffset = "maximum seating plane installation offset";
inline constexpr std::string_view kLeadLength = "maximum lead length below seating plane";
inline constexpr std::string_view kThickness = "thickness over dielectric requirement";
inline constexpr std::string_view kPrimarySurface = "interconnect module primary surface";
inline constexpr std::string_view kSecondarySurface = "interconnect module secondary surface";
inline constexpr std::string_view kEdgeSurface = "interconnect module edge surface";
inline constexpr std::string_view kCutoutSurface = "interconnect module cutout surface";

// The rest are ours.

// AP210 demands products, views and usages that a store has no row for, such as a product for each
// requirement. An export marks them with this text, and an import makes no row of them. It is the application
// of a product's or a view's context, and the description of a relationship or a shape.
inline constexpr std::string_view kImplied = "implied by a board";

// Relates a stored view to an implied one that stands for it.
inline constexpr std::string_view kSameView = "same view";

// Relates an item-restricted requirement to another that is its basis. Both are groups, and AP210 allows no
// group as an item of the assignment that names any other basis.
inline constexpr std::string_view kBasis = "basis";

// The names of properties whose description is their value.

// Of a view that repeats one of another data section: that one's instance name.
inline constexpr std::string_view kRepeats = "repeats";
inline constexpr std::string_view kCategory = "category";
inline constexpr std::string_view kSide = "side";          // of a component that has no location
inline constexpr std::string_view kRotation = "rotation";  // in degrees, where no location gives it exactly
inline constexpr std::string_view kWaiver = "waiver";      // of a requirement: the reason
inline constexpr std::string_view kForbids = "forbids";    // of a requirement: overlap or overhang
inline constexpr std::string_view kGone = "gone from the layout";  // of a component
inline constexpr std::string_view kWholeSide = "whole side";       // of an area without a shape

// What the layout said of an area, and what relates it to the component whose own keep-out it is.
inline constexpr std::string_view kNameInLayout = "name in layout";
inline constexpr std::string_view kPermittedInLayout = "permitted in layout";
inline constexpr std::string_view kHeightInLayout = "height in layout";
inline constexpr std::string_view kKeepOutOf = "keep-out of";

// The description of a shape aspect that is an obstacle, which also names the property with its type. The
// lengths are in millimetres.
inline constexpr std::string_view kObstacle = "obstacle";
inline constexpr std::string_view kX = "x";
inline constexpr std::string_view kY = "y";
inline constexpr std::string_view kHeight = "height";
inline constexpr std::string_view kByHand = "added by hand";

// The items of a waiver's representation, and what relates it to each thing that takes part in the violation.
inline constexpr std::string_view kRule = "rule";
inline constexpr std::string_view kFingerprint = "fingerprint";
inline constexpr std::string_view kWaivedFor = "waived for";

// Of a volume with a plane shape: the range of heights above its mounting surface.
inline constexpr std::string_view kExtent = "extent above mounting surface";

}  // namespace stepstore::ap210
