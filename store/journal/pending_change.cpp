#include "store/journal/pending_change.hpp"

#include <utility>

#include "store/base/compression.hpp"
#include "store/base/digest.hpp"
#include "store/base/fail.hpp"

namespace stepstore {
namespace {

constexpr std::size_t kFullBlockBytes = 1 << 20;
constexpr std::size_t kCheapCopyBytes = 1 << 14;

}  // namespace

Key PendingChange::number() {
  if (number_ == 0) number_ = reserve_change(*db_);
  return number_;
}

void PendingChange::add(const Operation& operation) {
  block_.add(operation);
  if (block_.bytes().size() > kMaxBlockBytes) {
    fail(ErrorCode::limit, "a row of {} is larger than the limit of {} bytes", operation.table->name,
         kMaxBlockBytes - kFullBlockBytes);
  }
  if (block_.bytes().size() >= kFullBlockBytes) flush();
}

void PendingChange::compact() {
  if (block_.bytes().size() >= kCheapCopyBytes) flush();
}

void PendingChange::flush() {
  if (block_.bytes().empty()) return;
  store_packed();
  // With both policies, a process that may have no further thread packs the block when it is stored.
  const auto policy = block_.bytes().size() >= kFullBlockBytes ? std::launch::async | std::launch::deferred
                                                               : std::launch::deferred;
  packing_ = std::async(policy, [block = std::exchange(block_, {})] {
    return Packed{compress(block.bytes()), sha256(block.bytes())};
  });
  ++blocks_;
}

void PendingChange::store_packed() {
  if (!packing_.valid()) return;
  const Packed& packed = packing_.get();
  store_block(*db_, number(), blocks_ - 1, packed.frame);
  block_digests_ += packed.digest;
  packing_ = {};
}

void PendingChange::seal(const ChangeNote& note) {
  if (empty()) return;
  flush();
  store_packed();
  const std::vector<std::string> heads =
      db_->texts("SELECT id FROM change_head CROSS JOIN change ON number = change ORDER BY id");
  if (!is_completion(note)) db_->run("UPDATE change SET made_here = true WHERE number = ?1", {number_});
  link_change(*db_, number_, {change_id(note, heads, block_digests_), note, heads});
  *this = PendingChange(*db_);
}

}  // namespace stepstore
