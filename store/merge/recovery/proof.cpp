#include "store/merge/recovery/proof.hpp"

#include <algorithm>
#include <utility>

#include "stepstore/error.hpp"
#include "store/base/compression.hpp"
#include "store/base/digest.hpp"
#include "store/db/wire.hpp"

namespace stepstore::recovery {
namespace {

using Position = std::pair<std::int64_t, std::int64_t>;  // a lane and a depth

// See lineage.hpp. As far as it can be read.
std::map<std::int64_t, std::int64_t> decode_reach(const std::string& bytes) {
  std::map<std::int64_t, std::int64_t> reach;
  try {
    for (WireReader in(bytes); !in.at_end();) {
      const auto lane = static_cast<std::int64_t>(in.varint());
      reach[lane] = static_cast<std::int64_t>(in.varint());
    }
  } catch (const Error&) {
    return reach;
  }
  return reach;
}

class Prover {
 public:
  Prover(Remains& remains, Monitor& monitor) : remains_(remains), monitor_(monitor) {}

  std::map<Key, ProvedChange> run() && {
    for (std::size_t done = 0; const auto& [number, change] : remains_.changes()) {
      monitor_.progress("proving changes", done++, remains_.changes().size());
      if (!change.note) continue;
      prove(number, change, *change.note);
      placed_[{change.lane, change.depth}] = number;
    }
    return std::move(proved_);
  }

 private:
  void prove(Key number, const ChangeRemains& change, const ChangeNote& note) {
    std::string digests;
    for (const auto& [position, place] : change.blocks)
      digests += sha256(unpack(remains_, place).value_or(""));
    for (const std::vector<Key>& parents :
         {std::vector(change.parents.begin(), change.parents.end()), parents_by_reach(change)}) {
      // A parent that is not proved may have two ids, of which one is right.
      for (const bool first : {true, false}) {
        ChangeHeader header{{}, note, {}};
        header.parents.reserve(parents.size());
        for (const Key parent : parents) header.parents.push_back(id_of(parent, first));
        std::ranges::sort(header.parents);
        header.id = change_id(note, header.parents, digests);
        if (std::ranges::count(change.ids, header.id) == 0) continue;
        proved_.emplace(number, ProvedChange{std::move(header), parents});
        return;
      }
    }
  }

  [[nodiscard]] std::string id_of(Key number, bool first) const {
    if (const auto proved = proved_.find(number); proved != proved_.end()) return proved->second.header.id;
    const auto change = remains_.changes().find(number);
    if (change == remains_.changes().end() || change->second.ids.empty()) return "";
    return first ? change->second.ids.front() : change->second.ids.back();
  }

  // Its last ancestor in each lane, unless that is an ancestor of another of them.
  [[nodiscard]] std::vector<Key> parents_by_reach(const ChangeRemains& change) const {
    std::map<Key, Position> last;
    for (const auto& [lane, depth] : decode_reach(change.reach)) {
      auto found = placed_.upper_bound({lane, depth});
      if (found != placed_.begin() && (--found)->first.first == lane)
        last.emplace(found->second, found->first);
    }
    std::vector<Key> parents;
    for (const auto& ancestor : last) {
      const auto descends = [&](const auto& other) {
        const auto [lane, depth] = ancestor.second;
        return other.first != ancestor.first &&
               decode_reach(remains_.changes().at(other.first).reach)[lane] >= depth;
      };
      if (std::ranges::none_of(last, descends)) parents.push_back(ancestor.first);
    }
    return parents;
  }

  Remains& remains_;
  Monitor& monitor_;
  std::map<Position, Key> placed_;
  std::map<Key, ProvedChange> proved_;
};

}  // namespace

std::map<Key, ProvedChange> prove_changes(Remains& remains, Monitor& monitor) {
  return Prover(remains, monitor).run();
}

std::optional<std::string> unpack(Remains& remains, Place place) {
  try {
    return decompress(remains.frame(place), kMaxBlockBytes);
  } catch (const Error& error) {
    if (error.code() != ErrorCode::format) throw;
    return std::nullopt;
  }
}

bool prove_file(Remains& remains, const std::string& sha256, Monitor& monitor) {
  Digest digest(Digest::Algorithm::sha256);
  for (const auto& [position, place] : remains.file(sha256)) {
    monitor.progress("proving a kept file", 0, 0);
    digest.add(unpack(remains, place).value_or(""));
  }
  return to_hex(digest.finish()) == sha256;
}

}  // namespace stepstore::recovery
