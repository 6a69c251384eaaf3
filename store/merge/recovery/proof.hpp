#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "store/merge/recovery/remains.hpp"

// Which of the changes in a damaged file are as they were made. A change's id is a digest of all of it, so a
// guess at its parents can be proved, and one that matches needs no trust in the file.
namespace stepstore::recovery {

struct ProvedChange {
  ChangeHeader header;
  std::vector<Key> parents;  // their numbers in the damaged file
};

// By number.
std::map<Key, ProvedChange> prove_changes(Remains& remains, Monitor& monitor);

// Null if the frame is damaged.
std::optional<std::string> unpack(Remains& remains, Place place);

// Whether the blocks of a kept file are all there.
bool prove_file(Remains& remains, const std::string& sha256, Monitor& monitor);

}  // namespace stepstore::recovery
