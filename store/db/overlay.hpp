#pragma once

#include <memory>
#include <string>

#include "store/db/database.hpp"

namespace stepstore {

// A private, writable view of an open store's file. A database that is opened with this `vfs` reads the pages
// of that file, but keeps each page that it writes in memory. So it is a full copy of the store, with all its
// indexes, that costs only what is changed in it, and that needs no right to write.
//
// `original` must stay in the read transaction that it is in, and this must outlive the database opened on
// it.
class Overlay {
 public:
  enum class Start { as_it_is, empty };

  Overlay(Database& original, Start start);
  Overlay(const Overlay&) = delete;
  Overlay& operator=(const Overlay&) = delete;
  ~Overlay();

  [[nodiscard]] const std::string& vfs() const;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace stepstore
