#pragma once

#include <memory>

#include "exchange/sheet/request.hpp"
#include "exchange/sheet/rows.hpp"
#include "store/base/monitor.hpp"

namespace stepstore::sheet {

// A workbook or delimited text, told apart by content. Tells `monitor` if it has to guess a code page.
std::unique_ptr<Book> open_book(const Request& request, Monitor& monitor);

}  // namespace stepstore::sheet
