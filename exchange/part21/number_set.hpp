#pragma once

#include <algorithm>
#include <cstdint>
#include <unordered_map>
#include <vector>

namespace stepstore::part21 {

// Instance numbers, at one bit each where they lie close together, however large they are.
class NumberSet {
 public:
  // False if it was there already.
  bool insert(std::uint64_t number) {
    const std::uint64_t index = number / kBits;
    if (index < kMaxLowWords && index >= low_.size()) low_.resize(index + 1);
    std::uint64_t& bits = index < kMaxLowWords ? low_[index] : high_[index];
    const bool added = (bits & mask(number)) == 0;
    bits |= mask(number);
    return added;
  }

  [[nodiscard]] bool contains(std::uint64_t number) const {
    return (word(number / kBits) & mask(number)) != 0;
  }

  [[nodiscard]] bool includes(const NumberSet& other) const {
    for (std::uint64_t index = 0; index < other.low_.size(); ++index) {
      if ((other.low_[index] & ~word(index)) != 0) return false;
    }
    return std::all_of(other.high_.begin(), other.high_.end(),
                       [&](const auto& entry) { return (entry.second & ~word(entry.first)) == 0; });
  }

 private:
  static constexpr std::uint64_t kBits = 64;
  static constexpr std::uint64_t kMaxLowWords = 1 << 19;

  static std::uint64_t mask(std::uint64_t number) { return std::uint64_t{1} << (number % kBits); }

  [[nodiscard]] std::uint64_t word(std::uint64_t index) const {
    if (index < low_.size()) return low_[index];
    const auto entry = high_.find(index);
    return entry == high_.end() ? 0 : entry->second;
  }

  std::vector<std::uint64_t> low_;
  std::unordered_map<std::uint64_t, std::uint64_t> high_;
};

}  // namespace stepstore::part21
