#include "exchange/part21/sections.hpp"

#include <algorithm>
#include <array>

#include "store/base/text.hpp"

namespace stepstore::part21 {
namespace {

constexpr std::uint64_t kInstancesWeighed = 8;  // of each keyword

// How the names of the protocols that share the MIM begin.
constexpr std::array<std::string_view, 6> kProtocols{
    "AP2",        "AUTOMOTIVE_DESIGN",  "CONFIG_CONTROL_DESIGN", "ELECTRONIC_ASSEMBLY",
    "PDM_SCHEMA", "STRUCTURAL_ANALYSIS"};

bool fits(const Entity* entity, const Token& record) {
  std::size_t count = 0;
  for ([[maybe_unused]] const Token& token : Siblings(record.inside())) ++count;
  return entity != nullptr && count == entity->parameters.size();
}

}  // namespace

DataSection::DataSection(const std::vector<std::string>& schemas)
    : only_arms_(!schemas.empty()), only_mims_(!schemas.empty()), names_protocol_(schemas.empty()) {
  for (const std::string& schema : schemas) {
    const std::string name = ascii_upper(schema.substr(0, schema.find_first_of(" {")));
    const bool is_arm = name.ends_with("_ARM") || name.find("_ARM_") != std::string::npos;
    const bool is_mim = name.ends_with("_MIM") || name.ends_with("_MIM_LF");
    only_arms_ &= is_arm;
    only_mims_ &= is_mim;
    names_plcs_ |= is_arm && name.starts_with("AP239");
    names_protocol_ |=
        is_mim ||
        (!is_arm && std::ranges::any_of(kProtocols, [&](auto each) { return name.starts_with(each); }));
  }
}

const DataSection::Keyword& DataSection::see(const Token& record) {
  auto found = keywords_.find(record.text());
  if (found == keywords_.end()) {
    found = keywords_
                .emplace(record.text(),
                         Keyword{mim_dictionary().find(record.text()), arm_dictionary().find(record.text())})
                .first;
  }
  Keyword& keyword = found->second;
  if (++keyword.count <= kInstancesWeighed) {
    keyword.fits_mim |= fits(keyword.mim, record);
    keyword.fits_arm |= fits(keyword.arm, record);
  }
  return keyword;
}

SchemaKind DataSection::proven() const {
  if (only_mims_ || keywords_.empty() || (only_arms_ && names_plcs_)) return presumed();
  int mim_score = 0;
  int arm_score = 0;
  bool has_mim_product = false;
  bool has_arm_thing = false;
  for (const auto& [written, keyword] : keywords_) {
    if (keyword.mim != nullptr) {
      // Every product of the MIM leads to one of these, which no ARM has.
      if (keyword.mim->name == "application_context") return SchemaKind::mim;
      mim_score += keyword.fits_mim ? 1 : -1;
      has_mim_product |= keyword.mim->is("product");
    }
    if (keyword.arm != nullptr) arm_score += keyword.fits_arm ? 1 : -1;
    has_arm_thing |= keyword.fits_arm && (keyword.arm->is("product") || keyword.arm->is("location"));
  }
  if (has_arm_thing && arm_score > 0 && (only_arms_ || arm_score > mim_score)) return SchemaKind::arm;
  return names_protocol_ || (!only_arms_ && mim_score > 0 && !has_mim_product) ? SchemaKind::mim
                                                                               : SchemaKind::foreign;
}

void DataSection::add_to(Census& census, SchemaKind kind) const {
  for (const auto& [written, keyword] : keywords_) {
    const bool is_known = kind == SchemaKind::mim && keyword.mim != nullptr;  // perhaps by its short name
    census[is_known ? keyword.mim->name : ascii_lower(written)] += keyword.count;
  }
}

}  // namespace stepstore::part21
