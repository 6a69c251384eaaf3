#include "exchange/step/plcs/import/measures.hpp"

#include <fmt/format.h>

#include <array>
#include <cmath>
#include <map>
#include <numbers>

#include "exchange/step/plcs/import/values.hpp"
#include "store/base/text.hpp"

namespace stepstore::part21 {
namespace {

constexpr int kMaxUnitsRead = 64;  // for one measure, since units may be defined in a circle

// A factor, and the power of each symbol.
struct Size {
  double factor = 1;
  std::map<std::string, double> powers;
};

struct NamedUnit {
  std::string_view name;
  std::string_view symbol;
  double factor = 1;
  double power = 1;
};
// Lengths and angles are known to size_of_unit.
constexpr auto kNamedUnits = std::to_array<NamedUnit>({
    {"gram", "kg", 1e-3},
    {"g", "kg", 1e-3},
    {"kilogram", "kg"},
    {"kg", "kg"},
    {"tonne", "kg", 1e3},
    {"pound", "kg", 0.45359237},
    {"lb", "kg", 0.45359237},
    {"litre", "m", 1e-3, 3},
    {"liter", "m", 1e-3, 3},
    {"square metre", "m", 1, 2},
    {"cubic metre", "m", 1, 3},
    {"second", "s"},
    {"ampere", "A"},
    {"kelvin", "K"},
    {"mole", "mol"},
    {"candela", "cd"},
    {"steradian", "sr"},
    {"hertz", "Hz"},
    {"newton", "N"},
    {"pascal", "Pa"},
    {"joule", "J"},
    {"watt", "W"},
    {"coulomb", "C"},
    {"volt", "V"},
    {"farad", "F"},
    {"ohm", "Ω"},
    {"siemens", "S"},
    {"weber", "Wb"},
    {"tesla", "T"},
    {"henry", "H"},
    {"degree celsius", "°C"},
    {"lumen", "lm"},
    {"lux", "lx"},
    {"becquerel", "Bq"},
    {"gray", "Gy"},
    {"sievert", "Sv"},
});

Size size_by_name(const std::string& name) {
  const std::string term = as_term(name);
  for (const NamedUnit& unit : kNamedUnits) {
    if (unit.name == term) return {unit.factor, {{std::string(unit.symbol), unit.power}}};
  }
  return {1, {{printable(name), 1}}};
}

std::optional<Size> size_in_si(const Import& import, Instance unit, int& budget) {
  if (!unit || --budget < 0) return std::nullopt;
  if (const auto known = size_of_unit(import, unit)) {
    if (known->dimension == Dimension::length) return Size{known->size / 1e6, {{"m", 1}}};
    return Size{known->size * std::numbers::pi / 180, {{"rad", 1}}};
  }
  if (unit.is("si_unit")) {
    const auto prefix = factor_of_prefix(unit["prefix"].enumeration());
    if (!prefix) return std::nullopt;
    Size size = size_by_name(ascii_lower(unit["name"].enumeration()));
    size.factor *= std::pow(*prefix, size.powers.begin()->second);
    return size;
  }
  if (const Instance conversion = unit.follow("conversion_factor")) {
    const auto factor = conversion["value_component"].number();
    auto size = size_in_si(import, conversion.follow(import.mapping.measure.to), budget);
    if (!size || !factor) return std::nullopt;
    size->factor *= *factor;
    return size;
  }
  if (!unit["elements"]) {
    const Text name = name_or_class(import, unit);
    return name ? std::optional(size_by_name(*name)) : std::nullopt;
  }
  Size product;
  for (const Parameter& element : unit["elements"].members()) {
    const auto exponent = element.instance()["exponent"].number();
    const auto size = size_in_si(import, element.instance().follow("unit"), budget);
    if (!size || !exponent) return std::nullopt;
    product.factor *= std::pow(size->factor, *exponent);
    for (const auto& [symbol, power] : size->powers) product.powers[symbol] += power * *exponent;
  }
  return product;
}

std::string raised(const std::string& symbol, double power) {
  if (power == 1) return symbol;
  if (power == 2) return symbol + "²";
  return power == 3 ? symbol + "³" : fmt::format("{}^{}", symbol, format_number(power));
}

Text symbol_of(const Size& size) {
  std::vector<std::string> above;
  std::string below;
  for (const auto& [symbol, power] : size.powers) {
    if (power > 0) above.push_back(raised(symbol, power));
    if (power < 0) below += '/' + raised(symbol, -power);
  }
  if (above.empty() && below.empty()) return std::nullopt;
  return (above.empty() ? "1" : join(above, "·")) + below;
}

}  // namespace

double converted(double value, double factor) {
  return factor == 1 ? value : parse_number(fmt::format("{:.15g}", value * factor)).value_or(value * factor);
}

std::optional<Amount> amount_of(const Import& import, Instance measure) {
  const auto value = measure["value_component"].number();
  if (!value) return std::nullopt;
  const Instance unit = measure.follow(import.mapping.measure.to);
  if (!physical_unit_of(import, measure) || unit.is("ratio_unit")) return Amount{*value, {}};
  int budget = kMaxUnitsRead;
  const auto size = size_in_si(import, unit, budget);
  if (!size || !std::isfinite(*value * size->factor)) return std::nullopt;
  return Amount{converted(*value, size->factor), symbol_of(*size)};
}

}  // namespace stepstore::part21
