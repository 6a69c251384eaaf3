#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "store/base/monitor.hpp"
#include "store/journal/journal.hpp"

// Changes on their way from one copy to another, whether directly or through a file.
namespace stepstore {

// Takes changes, parents first. Each is followed by its blocks in order, and then by the blocks of the files
// that it imported.
class ChangeSink {
 public:
  virtual ~ChangeSink() = default;
  virtual void change(const ChangeHeader& header) = 0;
  virtual void block(std::string_view frame) = 0;
  virtual void source_block(std::string_view sha256, std::int64_t position, std::string_view frame) = 0;
};

// The changes of `ours` that `theirs` lacks, parents first. Reads only those, and the parents of those.
std::vector<Key> changes_missing_from(Database& theirs, Database& ours);

// The digests of the files that each change kept, even if it has been undone since.
using KeptFiles = std::multimap<Key, std::string>;
KeptFiles kept_files(Database& db);

void send_changes(Database& db, const std::vector<Key>& changes, const KeptFiles& files, ChangeSink& sink,
                  Monitor& monitor);

}  // namespace stepstore
