#pragma once

#include <cstddef>
#include <functional>
#include <map>
#include <string>
#include <vector>

namespace stepstore::test {

// By name within one directory, with their bytes.
using Files = std::map<std::string, std::string>;

// One thing that SQLite asked of the file system.
struct DiskEvent {
  enum class Kind { create, remove, write, truncate, sync, sync_directory };
  Kind kind;
  std::string name;
  std::size_t file = 0;  // tells apart the files that have had one name
  std::size_t offset = 0;
  std::string bytes = {};

  [[nodiscard]] bool changes_directory() const { return kind == Kind::create || kind == Kind::remove; }
};

enum class Fault {
  none,
  once,  // one call fails with an I/O error, and a write is left half done
  full,  // from one write on, no file can grow
  dead,  // from one call on, all fail
};

// SQLite's default file layer while it lives. It passes everything on to the real one, records what happens
// in `directory`, and fails as it is told. Syncs are only recorded. No database may outlive it.
class Disk {
 public:
  explicit Disk(std::string directory);
  Disk(const Disk&) = delete;
  Disk& operator=(const Disk&) = delete;
  ~Disk();

  // `nth` counts from 0, from now on, each call that the fault applies to.
  void fail(Fault fault, std::size_t nth = 0);
  [[nodiscard]] bool has_failed() const { return has_failed_; }
  [[nodiscard]] const std::vector<DiskEvent>& events() const { return events_; }

  // What would be in the directory had the power failed after `count` events. Of those that no sync has made
  // safe by then, only the ones that are `lucky` have happened.
  [[nodiscard]] Files after_power_loss(std::size_t count,
                                       const std::function<bool(const DiskEvent&)>& lucky) const;

 private:
  friend struct Layer;
  // SQLite's code for how the next call ends.
  int verdict(bool grows);
  void record(DiskEvent::Kind kind, const char* path, std::size_t offset = 0, std::string bytes = {});

  std::string directory_;
  Files initial_;
  std::map<std::string, std::size_t> generations_;
  std::vector<DiskEvent> events_;
  Fault fault_ = Fault::none;
  std::size_t calls_left_ = 0;
  bool has_failed_ = false;
};

Files files_in(const std::string& directory);

}  // namespace stepstore::test
