#include <algorithm>
#include <array>

#include "exchange/step/plcs/export/tables.hpp"

namespace stepstore::part21 {
namespace {

// The units that imports give to quantities and to the standard properties. Any other goes by its name.
struct SiTerms {
  std::string_view symbol;
  std::string_view measure;
  std::string_view entity;
  std::string_view prefix;
  std::string_view name;
  double power = 1;
};
constexpr std::string_view kLengthUnit = "length_unit+si_unit";
constexpr std::array<SiTerms, 7> kSiTerms{{
    {"kg", "mass_measure", "mass_unit+si_unit", "kilo", "gram"},
    {"m", "length_measure", kLengthUnit, "", "metre"},
    {"m²", "area_measure", kLengthUnit, "", "metre", 2},
    {"m³", "volume_measure", kLengthUnit, "", "metre", 3},
    {"mm", "length_measure", kLengthUnit, "milli", "metre"},
    {"mm²", "area_measure", kLengthUnit, "milli", "metre", 2},
    {"mm³", "volume_measure", kLengthUnit, "milli", "metre", 3},
}};

Ref si_unit(ExchangeWriter& out, const SiTerms& terms) {
  const Ref base = out.share(
      terms.entity, {terms.prefix.empty() ? Argument(std::nullopt) : Argument::enumeration(terms.prefix),
                     Argument::enumeration(terms.name)});
  if (terms.power == 1) return base;
  return out.share("derived_unit", {std::vector{out.share("derived_unit_element", {base, terms.power})}});
}

}  // namespace

Ref write_measure(Spelling& out, const Relation& kind, double value, const Text& unit,
                  const NamedArguments& others) {
  const auto si = std::ranges::find(kSiTerms, unit.value_or(""), &SiTerms::symbol);
  if (out.model == Model::mim && si != kSiTerms.end())
    return out.relate(kind, {}, Argument::typed(si->measure, value), si_unit(out.out, *si), others);
  const Argument number =
      Argument::typed(out.model == Model::mim ? "numeric_measure" : "any_number_value", value);
  return out.relate(kind, {}, number, out.counting_unit(unit.value_or("count")), others);
}

}  // namespace stepstore::part21
