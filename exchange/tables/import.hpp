#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "exchange/sheet/request.hpp"
#include "store/core/writer.hpp"

// Spreadsheets of installations, locations, parts, units and readings.
namespace stepstore::imports {

class Load;

// What the rows of a spreadsheet are.
struct Subject {
  std::string_view name;
  std::span<const sheet::Field> fields;
  void (*load)(Load&);
};

Subject installations();
Subject locations();
Subject parts();
Subject units();
Subject readings();

struct Options {
  bool dry_run = false;
  bool skip_errors = false;
  bool keep_conflicts = false;
};

// Loads the file and enforces the rules. Returns what to tell the user once that is committed. After an error
// the caller must roll back.
std::vector<std::string> import_sheet(Writer& writer, const Subject& subject, const sheet::Request& request,
                                      Options options);

}  // namespace stepstore::imports
