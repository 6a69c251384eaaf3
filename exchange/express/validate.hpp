#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

#include "exchange/express/population/report.hpp"
#include "exchange/express/schema/schema.hpp"
#include "exchange/part21/sources.hpp"
#include "store/base/monitor.hpp"

// Whether a Part 21 file is what an EXPRESS schema says it should be.
//
//   syntax/       the text of a schema as a tree
//   schema/       its declarations and code, with names bound; and values
//   population/   the instances of the file
//   evaluation/   what an expression gives
//   here          the checks: each instance's entities, values and rules; then UNIQUE; then global rules
//
// A rule is broken only if it is FALSE, as the standard has it. One that has no result is a finding too.
namespace stepstore::express {

struct Validation {
  std::vector<Violation> findings;
  std::uint64_t excused = 0;
  std::size_t instances = 0;
  std::size_t passed_over = 0;               // in data sections that name another schema of the header
  std::vector<std::string> named_in_header;  // in upper case
};

struct ValidationOptions {
  Excuse excuse = {};
  std::uint64_t max_steps = 0;  // for tests and fuzzers; 0 is the limit that the manual states
};

// `file` is its name, for messages.
Validation validate(const part21::Opener& open, const std::string& file, const Schema& schema,
                    Monitor& monitor, const ValidationOptions& options = {});

// The file may be in gzip or zip.
Validation validate_file(const std::string& path, const Schema& schema, Monitor& monitor,
                         const ValidationOptions& options = {});

// Whether it is a Part 21 file whose header names the schema.
bool is_under(const std::string& path, const Schema& schema, Monitor& monitor);

}  // namespace stepstore::express
