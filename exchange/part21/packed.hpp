#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <string>
#include <string_view>

#include "exchange/part21/statement.hpp"

// Parameters as a graph holds them, in a quarter of the memory that their tokens would take. Each is a byte
// for its kind, the length of its content in groups of seven bits, and the content: its text, the bytes of a
// number, or its members one after another.
namespace stepstore::part21 {

class Packed {
 public:
  Packed() = default;
  explicit Packed(const char* first) : first_(first) {}

  explicit operator bool() const { return first_ != nullptr; }
  bool operator==(const Packed&) const = default;

  [[nodiscard]] Token::Kind kind() const { return static_cast<Token::Kind>(*first_ & ~kAside); }
  // Whether it is a string that is kept elsewhere, under `number`.
  [[nodiscard]] bool is_aside() const { return (*first_ & kAside) != 0; }
  [[nodiscard]] std::string_view content() const {
    const char* next = first_ + 1;
    std::size_t length = 0;
    for (unsigned shift = 0;; shift += 7) {
      const auto group = static_cast<unsigned char>(*next++);
      length |= std::size_t{group & 0x7FU} << shift;
      if (group < 0x80) return {next, length};
    }
  }
  // Of a reference, or of a string that is aside.
  [[nodiscard]] std::uint64_t number() const;

  // A list or a typed value is the range of its members, and each is its own iterator.
  [[nodiscard]] Packed begin() const { return Packed(content().data()); }
  [[nodiscard]] Packed end() const { return Packed(content().data() + content().size()); }
  Packed operator*() const { return *this; }
  void operator++() { *this = end(); }

  // Keeps a string that has yet to be decoded, and returns its number.
  using SetAside = std::function<std::uint64_t(std::string_view written)>;
  // Appends the tokens to `bytes` as one list. The keyword of a typed value is left out.
  static void pack(std::span<const Token> tokens, const SetAside& set_aside, std::string& bytes);

 private:
  static constexpr char kAside = 0x40;

  static void pack(const Token& token, const SetAside& set_aside, std::string& bytes);

  const char* first_ = nullptr;
};

}  // namespace stepstore::part21
