#include "store/model/locations/bulk_positions.hpp"

#include "store/db/packed_rtree.hpp"
#include "store/model/locations/geodesy.hpp"

namespace stepstore {
namespace {

constexpr std::size_t kPositionsBetweenDecisions = 2'000;
// To build the index anew costs about this many times less for each position than to insert one.
constexpr std::size_t kGainOfPacking = 20;

}  // namespace

BulkPositions::~BulkPositions() {
  if (paused_) db_.set_model(db_.model(), std::move(indexes_));
}

void BulkPositions::count() {
  if (paused_ || ++written_ % kPositionsBetweenDecisions != 0 ||
      db_.exists("SELECT 1 FROM global_location_representation LIMIT 1 OFFSET ?1",
                 {written_ * kGainOfPacking})) {
    return;
  }
  paused_ = true;
  std::vector<DerivedIndex> others = indexes_;
  std::erase_if(others,
                [](const DerivedIndex& index) { return index.table == "global_location_representation"; });
  db_.set_model(db_.model(), std::move(others));
}

void BulkPositions::finish() {
  if (!paused_) return;
  std::vector<KeyedPoint> points;
  for (Rows rows =
           db_.query("SELECT key, latitude_degrees, longitude_degrees FROM global_location_representation");
       rows.next();) {
    points.push_back({rows.integer(0), earth_centred({rows.real(1), rows.real(2)})});
  }
  pack_rtree(db_, "position_index", std::move(points));
}

}  // namespace stepstore
