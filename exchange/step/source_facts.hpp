#pragma once

#include <string>

#include "exchange/part21/reader.hpp"
#include "store/model/sources/sources.hpp"

// What the store records of a STEP file as a whole.
namespace stepstore::part21 {

// Keeps the file, with what its header says.
Key keep_exchange(Writer& writer, const SourceFile& file, const Exchange& exchange);

// Records what stayed in the source, and adds a finding about those entities that could change an answer.
void keep_leftovers(Writer& writer, Key source, const Census& leftovers, Findings& findings);

// "28 instances, 5 parts, 7 usages"
std::string summary_of(Writer& writer, Key source);

}  // namespace stepstore::part21
