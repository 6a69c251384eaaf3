#pragma once

#include <future>
#include <string>

#include "store/journal/journal.hpp"

namespace stepstore {

// The change that a transaction is building. A copy taken at a savepoint is the state to return to.
// A full block is compressed and digested on a second thread, while the next one fills.
class PendingChange {
 public:
  explicit PendingChange(Database& db) : db_(&db) {}

  [[nodiscard]] bool empty() const { return blocks_ == 0 && block_.bytes().empty(); }
  // The change's number in this store. The first call reserves it.
  Key number();

  void add(const Operation& operation);
  // Keeps copies of this object cheap.
  void compact();
  // Completes the change on top of all heads, and starts the next. A change without operations leaves no
  // trace.
  void seal(const ChangeNote& note);

 private:
  struct Packed {
    std::string frame;
    std::string digest;
  };

  void flush();
  void store_packed();

  Database* db_;
  Key number_ = 0;
  BlockEncoder block_;
  int blocks_ = 0;
  std::shared_future<Packed> packing_;  // the last block, until it is stored
  std::string block_digests_;
};

}  // namespace stepstore
