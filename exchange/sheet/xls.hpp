#pragma once

#include <memory>
#include <string>

#include "exchange/sheet/rows.hpp"

namespace stepstore::sheet {

// A workbook of Excel 95 to 2003 (BIFF5 and BIFF8), which is held in memory. FreeXL is not used, because it
// drops the results of formulas and hides number formats: it reads 007 as 7, and 1212:00 hours as 12:00.
std::unique_ptr<Book> open_xls(const std::string& path);

}  // namespace stepstore::sheet
