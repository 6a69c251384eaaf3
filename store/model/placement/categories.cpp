#include "store/model/placement/categories.hpp"

#include <algorithm>
#include <array>

#include "store/base/fail.hpp"
#include "store/base/suggest.hpp"
#include "store/base/text.hpp"

namespace stepstore::placement {
namespace {

// The standard lists the names. Which lies below which is our reading of their definitions.
constexpr std::array<Category, 46> kCategories{{
    {"assembly component", {}},
    {"assembly module component", "physical component"},
    {"assembly module component terminal", kAnyFeature},
    {"assembly module macro component", kAnyComponent},
    {"assembly module macro component join terminal", kAnyFeature},
    {"bare die component", "physical component"},
    {"bare die component terminal", kAnyFeature},
    {"buried via", "via"},
    {"cable component", "physical component"},
    {"component feature", {}},
    {"component termination passage", "plated passage or unsupported passage"},
    {"conductive interconnect element with pre defined transitions", "laminate component"},
    {"cutout", "inter stratum feature"},
    {"cutout edge segment", {}},
    {"dielectric material passage", "inter stratum feature"},
    {"embedded physical component terminal", kAnyFeature},
    {"fiducial", "laminate component"},
    {"fill area", "laminate component"},
    {"inter stratum feature", "laminate component"},
    {"interconnect component interface terminal", kAnyFeature},
    {"interconnect component join terminal", kAnyFeature},
    {"interconnect module component", "physical component"},
    {"interconnect module component stratum based terminal", kAnyFeature},
    {"interconnect module component surface feature", kAnyFeature},
    {"interconnect module component terminal", kAnyFeature},
    {"interconnect module edge", {}},
    {"interconnect module edge segment", {}},
    {"interconnect module macro component", kAnyComponent},
    {"interconnect module macro component join terminal", kAnyFeature},
    {"interface access material removal laminate component", "laminate component"},
    {"interface access stratum feature template component", "laminate component"},
    {"interface component", kAnyComponent},
    {"interfacial connection", "via"},
    {"internal probe access area", "laminate component"},
    {"laminate component", kAnyComponent},
    {"minimally defined component terminal", kAnyFeature},
    {"packaged component", "physical component"},
    {"packaged component join terminal", kAnyFeature},
    {"packaged connector component", kPackagedComponent},
    {"packaged connector component interface terminal", kAnyFeature},
    {"physical component", kAnyComponent},
    {"plated passage or unsupported passage", "inter stratum feature"},
    {"routed interconnect component", "physical component"},
    {"routed physical component", "physical component"},
    {"stratum feature", {}},
    {"via", "plated passage or unsupported passage"},
}};

const Category* find_exactly(std::string_view name) {
  const auto* found = std::ranges::find(kCategories, name, &Category::name);
  return found == kCategories.end() ? nullptr : found;
}

}  // namespace

std::span<const Category> categories() { return kCategories; }

const Category* find_category(std::string_view text) {
  constexpr std::string_view kSuffix = " category";
  std::string name = replace_all(ascii_lower(trim(text)), "_", " ");
  if (name.ends_with(kSuffix)) name.resize(name.size() - kSuffix.size());
  return find_exactly(name);
}

const Category& category_named(std::string_view text) {
  if (const Category* category = find_category(text)) return *category;
  std::vector<std::string> names;
  names.reserve(kCategories.size());
  for (const Category& category : kCategories) names.emplace_back(category.name);
  throw Error(ErrorCode::name, fmt::format("{} is no design object category", quote(text)),
              suggest(text, names));
}

std::string_view usual_spelling(std::string_view text) {
  const Category* category = find_category(text);
  return category != nullptr ? category->name : text;
}

bool falls_under(const Category& category, std::string_view wider) {
  if (category.name == wider) return true;
  return !category.parent.empty() && falls_under(*find_exactly(category.parent), wider);
}

}  // namespace stepstore::placement
