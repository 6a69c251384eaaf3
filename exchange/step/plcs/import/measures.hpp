#pragma once

#include <optional>

#include "exchange/step/plcs/import/context.hpp"

namespace stepstore::part21 {

struct Amount {
  double value = 0;
  Text unit;  // none for a count or a ratio
};

// A measure in SI, with a symbol such as kg/m³. A unit that the file does not relate to SI keeps its name.
// Null if the measure has no number, or its unit cannot be read.
std::optional<Amount> amount_of(const Import& import, Instance measure);

// The product, without the last digits that only the conversion put there.
double converted(double value, double factor);

}  // namespace stepstore::part21
