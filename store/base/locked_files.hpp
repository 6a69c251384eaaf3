#pragma once

#include <string>

#include "store/base/platform/file_system.hpp"

namespace stepstore {

// A store on which SQLite holds a lock for this process. POSIX drops all of a process's locks on a file when
// any descriptor of it is closed, so while this lives, InputFile refuses that file by whatever name.
class LockedFile {
 public:
  explicit LockedFile(const std::string& path);
  LockedFile(const LockedFile&) = delete;
  LockedFile& operator=(const LockedFile&) = delete;
  ~LockedFile();

  // Returns `path`, unless it is such a file.
  static const std::string& refuse(const std::string& path);

 private:
  platform::Status status_;
};

}  // namespace stepstore
