#pragma once

#include <fmt/format.h>

#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "exchange/express/validate.hpp"

namespace stepstore::test {

// The declarations begin on line 1.
inline std::unique_ptr<const express::Schema> schema_of(std::string_view declarations) {
  return express::read_schema(fmt::format("SCHEMA s; {}\nEND_SCHEMA;", declarations), "s.exp");
}

// The instances begin on line 1.
inline std::string exchange_text(std::string_view instances) {
  return fmt::format("ISO-10303-21; HEADER; FILE_SCHEMA(('S')); ENDSEC; DATA; {}\nENDSEC; END-ISO-10303-21;",
                     instances);
}

inline part21::Opener opener_of(const std::string& text) {
  return [text = std::string_view(text)] { return std::make_unique<MemorySource>(text); };
}

inline std::vector<express::Violation> violations_of(std::string_view declarations,
                                                     std::string_view instances,
                                                     const express::ValidationOptions& options = {}) {
  Monitor monitor;
  const std::string text = exchange_text(instances);
  return express::validate(opener_of(text), "s.stp", *schema_of(declarations), monitor, options).findings;
}

// As "#2 wagon.wr1, #3 wagon.load".
inline std::string broken_rules(std::string_view declarations, std::string_view instances) {
  std::string text;
  for (const auto& [rule, place, message] : violations_of(declarations, instances)) {
    if (!text.empty()) text += ", ";
    text += place.instance ? fmt::format("#{} {}", *place.instance, rule) : rule;
  }
  return text;
}

// One on each line.
inline std::string messages_of(std::string_view declarations, std::string_view instances,
                               const express::ValidationOptions& options = {}) {
  std::string text;
  for (const express::Violation& each : violations_of(declarations, instances, options))
    text += (text.empty() ? "" : "\n") + each.message;
  return text;
}

}  // namespace stepstore::test
