#pragma once

#include <cstddef>
#include <map>
#include <optional>
#include <string_view>
#include <utility>

#include "exchange/idf/syntax/records.hpp"
#include "stepstore/error.hpp"
#include "store/model/placement/outline.hpp"

namespace stepstore::idf {

struct Package {
  placement::Outline outline;
  double height = 0;
  std::size_t chords = 0;
};

// A library often serves many boards, so a faulty entry stops only those that use it.
class Library {
 public:
  // The file's text must outlive it.
  Library(const File& file, Monitor& monitor);

  [[nodiscard]] bool has(std::string_view package, std::string_view part) const {
    return entries_.contains({package, part});
  }
  // The entry for the two, or else the package's only one. Null if there is neither. Throws the fault of a
  // faulty one.
  const Package* use(std::string_view package, std::string_view part);
  void report_unused_faults(Monitor& monitor) const;

 private:
  struct Entry {
    Package package;
    std::optional<Error> fault;
    bool is_used = false;
  };

  void add(Section section);

  std::map<std::pair<std::string_view, std::string_view>, Entry> entries_;  // by package and part number
};

}  // namespace stepstore::idf
