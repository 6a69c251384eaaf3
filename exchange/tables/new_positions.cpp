#include "exchange/tables/new_positions.hpp"

#include <algorithm>

#include "store/model/locations/geodesy.hpp"

namespace stepstore::imports {
namespace {

constexpr std::size_t kPositionsPerBatch = 1 << 18;

}  // namespace

void NewPositions::add(Key location, const GlobalPosition& position) {
  require_on_earth({position.latitude.in("deg", "latitude"), position.longitude.in("deg", "longitude")});
  if (waiting_.size() == kPositionsPerBatch) flush();
  waiting_.push_back({location, position.latitude, position.longitude, position.altitude});
}

void NewPositions::flush() {
  std::ranges::sort(waiting_, {}, &Waiting::location);
  for (std::size_t done = 0; const Waiting& one : waiting_) {
    load_.advance("adding positions", done++, waiting_.size());
    index_.count();
    add_first_position(load_.writer, one.location, {one.latitude, one.longitude, one.altitude});
  }
  waiting_.clear();
}

void NewPositions::finish() {
  flush();
  waiting_.shrink_to_fit();
  index_.finish();
}

}  // namespace stepstore::imports
