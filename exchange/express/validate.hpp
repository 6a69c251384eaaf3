#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

#include "exchange/express/population/report.hpp"
#include "exchange/part21/sources.hpp"
#include "store/base/monitor.hpp"

// Whether a Part 21 file is what an EXPRESS schema says it should be.
//
//   syntax/       the text of a schema as a tree
//   schema/       its declarations and code, with names bound; and values
//   population/   the instances of the file
//   evaluation/   what an expression gives
//   here          the checks: of each instance's entities, its values and its rules; then UNIQUE; then global
//   rules
//
// A rule is broken only if it is FALSE, as the standard has it. One that has no result is a finding too.
namespace stepstore::express {

struct Schema;

struct Validation {
  std::vector<Violation> findings;
  std::size_t instances = 0;
  std::size_t passed_over = 0;  // in data sections that name another schema of the header
  std::string schema;           // in upper case, as are the next
  std::vector<std::string> named_in_header;
};

// `file` is its name, for messages. Tests and fuzzers lower `max_steps`; 0 is the limit that the manual
// states.
Validation validate(const part21::Opener& open, const std::string& file, const Schema& schema,
                    Monitor& monitor, std::uint64_t max_steps = 0);

// The file may be in gzip or zip.
Validation validate_file(const std::string& path, const std::string& schema_path, Monitor& monitor);

}  // namespace stepstore::express
