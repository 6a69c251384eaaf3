#pragma once

#include <optional>
#include <vector>

#include "exchange/tables/load.hpp"
#include "store/model/locations/bulk_positions.hpp"
#include "store/model/locations/representations.hpp"

namespace stepstore::imports {

// The first positions of places. They wait in batches, to be written in the order of their keys, which visits
// each page of their tables once a batch. Nothing may search by distance before `finish`.
class NewPositions {
 public:
  explicit NewPositions(Load& load) : load_(load), index_(load.db) {}

  // Throws if the position is not on the Earth.
  void add(Key location, const GlobalPosition& position);
  // Call it before reading the position of a place that may be waiting.
  void flush();
  void finish();

 private:
  struct Waiting {
    Key location;
    Quantity latitude;
    Quantity longitude;
    std::optional<Quantity> altitude;
  };

  Load& load_;
  BulkPositions index_;
  std::vector<Waiting> waiting_;
};

}  // namespace stepstore::imports
