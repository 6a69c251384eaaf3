#pragma once

#include <cstddef>
#include <span>
#include <string_view>

#include "exchange/idf/syntax/records.hpp"
#include "store/model/placement/outline.hpp"

namespace stepstore::idf {

// The unit that a file or a library entry gives its lengths in.
class LengthUnit {
 public:
  LengthUnit(const Record& record, std::size_t field);

  // A field in millimetres.
  [[nodiscard]] double length(const Record& record, std::size_t field, std::string_view what) const;
  // The same, but it may not be negative.
  [[nodiscard]] double size(const Record& record, std::size_t field, std::string_view what) const;

 private:
  double nanometres_;
};

// The loops in records of the form `label x y angle`, the largest first. Refuses one that is open or crosses
// itself, and leaves out those that enclose nothing.
placement::Outline read_loops(std::span<const Record> records, const LengthUnit& unit);
// The same, where all loops but the first must be proper cut-outs of it.
placement::Outline read_outline(std::span<const Record> records, const LengthUnit& unit);

}  // namespace stepstore::idf
