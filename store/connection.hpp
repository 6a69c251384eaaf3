#pragma once

#include <chrono>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "store/base/locked_files.hpp"
#include "store/core/writer.hpp"
#include "store/journal/clocks.hpp"

namespace stepstore {

struct ConnectionOptions {
  bool read_only = false;
  std::string author = {};
  std::chrono::milliseconds wait{5000};
  // Called for each database that the connection opens.
  std::function<void(Database&)> on_open = {};
};

// A store's file, which need not exist yet, and the transactions on it.
class Connection {
 public:
  // Refuses a foreign or newer file.
  Connection(std::string path, ConnectionOptions options, Monitor& monitor);
  Connection(const Connection&) = delete;
  Connection& operator=(const Connection&) = delete;
  ~Connection();

  [[nodiscard]] const std::string& path() const { return path_; }
  [[nodiscard]] bool in_group() const { return grouped_; }
  // Whether there is a store at the path yet.
  bool exists();
  // Throws if there is none.
  Database& db();

  // Runs `work`, then the rules, atomically: as a change of its own, or as part of the open group.
  // Work that has no summary and changes nothing does not create the store.
  void write(std::string_view summary, const Text& reason, const std::function<void(Writer&)>& work);

  // Another database on the store's file, with all its SQL functions.
  [[nodiscard]] std::unique_ptr<Database> open_database(const OpenOptions& options) const;

  void begin(const Text& reason);
  // If the store is busy, the group stays open.
  void commit(const Text& reason);
  void rollback();

 private:
  void open(OpenOptions::Mode mode);
  void start_transaction();
  void upgrade();
  Key last_change();
  bool seal_and_commit(ClockWatch& clock);
  void finish_transaction();
  void abandon_transaction() noexcept;
  void require_group() const;
  void require_transaction();
  void note(std::string_view summary, const Text& reason);

  // The upgrade of an older store is part of its first change, and is rolled back if none comes of it.
  struct Upgrade {
    int from_format;
    Key last_change;
  };

  std::string path_;
  ConnectionOptions options_;
  Monitor& monitor_;
  std::unique_ptr<Database> db_;
  std::unique_ptr<Writer> writer_;
  std::optional<LockedFile> locked_;
  bool has_schema_ = false;
  bool opened_outdated_ = false;
  std::optional<Upgrade> upgrade_;
  bool making_schema_ = false;
  bool making_file_ = false;
  bool grouped_ = false;
  std::string summary_;
  std::vector<std::string> reasons_;
};

}  // namespace stepstore
