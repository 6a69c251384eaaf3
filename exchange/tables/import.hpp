#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "exchange/sheet/request.hpp"
#include "store/core/writer.hpp"
#include "store/model/properties/items.hpp"

// Loads the rows of spreadsheets into a store. Each Subject has its fields and a function that reads a Load,
// finds or makes the things that cells name through a Catalog, and writes with the operations of the model.
// The import around it adds properties, enforces the rules, blames each breach on a row, and reports.
namespace stepstore::imports {

class Load;

struct Options {
  bool dry_run = false;
  bool skip_errors = false;
  bool keep_conflicts = false;
  bool replacing = false;
  bool local_ids = false;
  bool resets = false;
  std::string path = {};                    // what stands between the levels of a place
  std::vector<sheet::Binding> meters = {};  // the header of each
};

// What the rows of a spreadsheet are.
struct Subject {
  std::string_view name;
  std::span<const sheet::Field> fields;
  void (*load)(Load&);
  // What leaving rows out does to answers. It reads on from "so".
  std::string_view cost = "what they say would be missing from every answer";
  std::optional<ItemKind> item = {};  // that takes a row's properties
  // Adds fields, or changes them for the options.
  void (*adapt)(const Options&, std::vector<sheet::Field>&) = nullptr;
};

Subject installations();
Subject locations();
Subject parts();
Subject units();
Subject readings();
Subject moves();
Subject removals();
Subject jobs();
Subject statuses();

// With the zone of a row, if any of them is a date.
std::vector<sheet::Field> fields_of(const Subject& subject, const Options& options);

// Loads the file and enforces the rules. Returns what to tell the user once that is committed. After an error
// the caller must roll back.
std::vector<std::string> import_sheet(Writer& writer, const Subject& subject, const sheet::Request& request,
                                      const Options& options);

}  // namespace stepstore::imports
