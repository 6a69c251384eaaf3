#include "store/base/digest.hpp"

#include <sodium.h>

#include <array>

#include "store/base/fail.hpp"

namespace stepstore {
namespace {

// Before any other call of libsodium, from whichever thread comes first.
void start_sodium() {
  static const bool started = sodium_init() >= 0;
  if (!started) fail(ErrorCode::internal, "libsodium cannot be initialised");
}

const unsigned char* unsigned_bytes(std::string_view bytes) {
  return reinterpret_cast<const unsigned char*>(bytes.data());
}

}  // namespace

struct Digest::State {
  Algorithm algorithm;
  crypto_hash_sha256_state sha256;
  crypto_hash_sha512_state sha512;
};

Digest::Digest(Algorithm algorithm) : state_(std::make_unique<State>()) {
  start_sodium();
  state_->algorithm = algorithm;
  crypto_hash_sha256_init(&state_->sha256);
  crypto_hash_sha512_init(&state_->sha512);
}

Digest::Digest(Digest&&) noexcept = default;
Digest::~Digest() = default;

void Digest::add(std::string_view bytes) {
  if (state_->algorithm == Algorithm::sha256) {
    crypto_hash_sha256_update(&state_->sha256, unsigned_bytes(bytes), bytes.size());
  } else {
    crypto_hash_sha512_update(&state_->sha512, unsigned_bytes(bytes), bytes.size());
  }
}

std::string Digest::finish() {
  std::array<unsigned char, crypto_hash_sha512_BYTES> digest{};
  if (state_->algorithm == Algorithm::sha256) {
    crypto_hash_sha256_final(&state_->sha256, digest.data());
    return {digest.begin(), digest.begin() + crypto_hash_sha256_BYTES};
  }
  crypto_hash_sha512_final(&state_->sha512, digest.data());
  return {digest.begin(), digest.end()};
}

std::string sha256(std::string_view bytes) {
  Digest digest(Digest::Algorithm::sha256);
  digest.add(bytes);
  return digest.finish();
}

std::uint64_t siphash(std::string_view bytes) {
  start_sodium();
  constexpr std::array<unsigned char, crypto_shorthash_siphash24_KEYBYTES> kKey{};
  std::array<unsigned char, crypto_shorthash_siphash24_BYTES> hash{};
  crypto_shorthash_siphash24(hash.data(), unsigned_bytes(bytes), bytes.size(), kKey.data());
  std::uint64_t number = 0;
  for (std::size_t i = 0; i < hash.size(); ++i) number |= std::uint64_t{hash[i]} << (8 * i);
  return number;
}

std::string random_bytes(std::size_t count) {
  start_sodium();
  std::string bytes(count, '\0');
  randombytes_buf(bytes.data(), count);
  return bytes;
}

std::string to_hex(std::string_view bytes) {
  start_sodium();
  std::string hex(2 * bytes.size(), '\0');
  sodium_bin2hex(hex.data(), hex.size() + 1, unsigned_bytes(bytes), bytes.size());
  return hex;
}

}  // namespace stepstore
