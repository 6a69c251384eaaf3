#pragma once

#include <concepts>
#include <cstdint>
#include <initializer_list>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <variant>
#include <vector>

#include "store/base/time.hpp"

namespace stepstore {

// The identity of a row in every copy of a store.
using Key = std::int64_t;

using Text = std::optional<std::string>;

struct Blob {
  std::string bytes;
  auto operator<=>(const Blob&) const = default;
};

// One of SQLite's five kinds of value.
struct Cell : std::variant<std::monostate, std::int64_t, double, std::string, Blob> {
  Cell() = default;
  Cell(std::nullopt_t) {}
  template <std::integral Integer>
  Cell(Integer number) : variant(static_cast<std::int64_t>(number)) {}
  Cell(double number) : variant(number) {}
  Cell(std::string text) : variant(std::move(text)) {}
  Cell(std::string_view text) : variant(std::string(text)) {}
  Cell(const char* text) : variant(std::string(text)) {}
  Cell(Blob blob) : variant(std::move(blob)) {}
  template <typename T>
  Cell(const std::optional<T>& value) : Cell(value ? Cell(*value) : Cell()) {}

  [[nodiscard]] bool is_null() const { return index() == 0; }
  // Null if the cell holds another kind of value.
  [[nodiscard]] const std::int64_t* integer() const { return std::get_if<std::int64_t>(this); }
  [[nodiscard]] const std::string* text() const { return std::get_if<std::string>(this); }
};

using Cells = std::vector<Cell>;

// A list of cells that lives for one call: `{slot, "text", 3}`, or a vector.
struct Arguments : std::span<const Cell> {
  Arguments() = default;
  Arguments(std::initializer_list<Cell> cells) : span(cells.begin(), cells.size()) {}
  Arguments(const Cells& cells) : span(cells) {}
};

// The key of the row that `identity` identifies, as in `make_key({"unit", part, serial})`.
Key make_key(Arguments identity);
// The same with the leading bits of `neighbour`, so that the rows of one owner are stored side by side.
inline constexpr int kBitsOfNeighbour = 19;
Key make_key_near(Key neighbour, Arguments identity, int shared_bits = kBitsOfNeighbour);
// Sixteen hexadecimal digits.
std::string format_key(Key key);

// An end of a period as it is stored: null when open.
inline Cell bound(Millis instant) { return instant == kDawn || instant == kForever ? Cell() : Cell(instant); }

struct RowRef {
  std::string_view table;  // a literal, or the name of a Table
  Key key = 0;
  auto operator<=>(const RowRef&) const = default;
};

}  // namespace stepstore
