#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "exchange/sheet/request.hpp"
#include "exchange/sheet/rows.hpp"
#include "store/base/monitor.hpp"

namespace stepstore::sheet {

inline constexpr std::uint64_t kMaxRowsAboveHeader = 100;

// Where the values of a field come from: a column, a constant, or nowhere.
struct Source {
  std::optional<std::size_t> column;
  const Binding* constant = nullptr;  // in the request
};

// Where in a book the table is.
struct Layout {
  std::size_t sheet = 0;
  std::uint64_t rows_before_data = 0;
  std::vector<std::string> headers;
  std::vector<Source> sources;  // by field
};

// Takes the first sheet with every column that is needed, and in it the row that names the most fields.
// Tells `monitor` which columns and which other such sheets stay unread.
Layout find_layout(const Book& book, const Request& request, std::span<const Field> fields, Monitor& monitor);

}  // namespace stepstore::sheet
