#pragma once

#include <span>
#include <string_view>

// The 46 design object categories of ISO/TS 10303-1634, clause 4.2.3, which a spacing requirement can name.
// A name here is the MIM's without its last word: "via" for 'via category'.
namespace stepstore::placement {

struct Category {
  std::string_view name;
  std::string_view parent;  // the wider category that holds this one, if any
};

inline constexpr std::string_view kAnyComponent = "assembly component";
inline constexpr std::string_view kAnyFeature = "component feature";
inline constexpr std::string_view kPackagedComponent = "packaged component";
inline constexpr std::string_view kBoardEdge = "interconnect module edge";
inline constexpr std::string_view kCutout = "cutout";

std::span<const Category> categories();

// Takes any case, `_` for a space, and the last word "category". Null if there is no such category.
const Category* find_category(std::string_view text);
// The same, but throws with the nearest names.
const Category& category_named(std::string_view text);

// The name of the category that `text` stands for, or else `text`.
std::string_view usual_spelling(std::string_view text);

// Whether `category` is `wider` or lies below it.
bool falls_under(const Category& category, std::string_view wider);

}  // namespace stepstore::placement
