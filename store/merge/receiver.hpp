#pragma once

#include <map>
#include <optional>

#include "store/core/writer.hpp"
#include "store/journal/clocks.hpp"
#include "store/merge/completion.hpp"
#include "store/merge/transfer.hpp"

namespace stepstore {

// Adds the changes that it is given to a store, and trusts nothing about them. Those that the store has are
// passed over. It works as it goes, so after an error the transaction must be rolled back; that must have
// written nothing before.
class Receiver final : public ChangeSink {
 public:
  explicit Receiver(Writer& writer);

  void change(const ChangeHeader& header) override;
  void block(std::string_view frame) override;
  void source_block(std::string_view sha256, std::int64_t position, std::string_view frame) override;

  // Brings the tables and the conflicts up to date, and returns how many changes were new.
  std::size_t finish();

 private:
  struct Arrival {
    ChangeHeader header;
    Key number = 0;
    std::int64_t blocks = 0;
    std::string block_digests;
  };

  void require_parents(const ChangeHeader& header);
  void apply(const Operation& operation, Key change);
  void verify_arrival();
  void complete();

  Writer& writer_;
  Database& db_;
  Key last_known_;  // the number of the last change that the store had before
  std::optional<Arrival> arrival_;
  std::size_t arrived_ = 0;
  std::map<std::string, bool, std::less<>> files_;  // by digest: whether its blocks are wanted
  Completer completer_;
  ClockWatch clocks_;
};

}  // namespace stepstore
