#include "store/base/locked_files.hpp"

#include <algorithm>
#include <mutex>
#include <vector>

#include "store/base/fail.hpp"
#include "store/base/text.hpp"

namespace stepstore {
namespace {

struct LockedFiles {
  std::mutex mutex;
  std::vector<const platform::Status*> files;
};

// Never destroyed, since a store may outlive other static objects.
LockedFiles& locked_files() {
  static auto* const all = new LockedFiles;
  return *all;
}

}  // namespace

LockedFile::LockedFile(const std::string& path) : status_(platform::status(path)) {
  const std::lock_guard guard(locked_files().mutex);
  locked_files().files.push_back(&status_);
}

LockedFile::~LockedFile() {
  const std::lock_guard guard(locked_files().mutex);
  std::erase(locked_files().files, &status_);
}

const std::string& LockedFile::refuse(const std::string& path) {
  const platform::Status status = platform::status(path);
  const std::lock_guard guard(locked_files().mutex);
  if (std::ranges::any_of(locked_files().files,
                          [&](const platform::Status* file) { return file->is_same(status); }))
    fail(ErrorCode::invalid, "{} is the open store itself, and to read it as a file would drop its lock",
         quote(path));
  return path;
}

}  // namespace stepstore
