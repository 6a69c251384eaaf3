#pragma once

#include <functional>

#include "store/core/writer.hpp"

// The change by which a merge adds what only the union of its sides calls for: if one copy gave a part a slot
// and another added a unit of it, the unit needs that slot.
//
// What a completion holds depends on which changes had met by then. So that the order of merges leaves no
// trace, a completion counts only once somebody has made a change on top of it, or while it completes exactly
// the changes that the store has. A merge therefore first supersedes the completion that it finds on top,
// and makes one for the whole afterwards. A superseded completion stays in the journal, without effect, since
// a change that was made on top of it may yet arrive.
namespace stepstore {

class Completer {
 public:
  // `apply` carries out an operation of the change with that number.
  Completer(Writer& writer, std::function<void(const Operation&, Key)> apply);

  // Takes back the effects of those that no change has been made on top of.
  void supersede_last();
  // For one that has just been linked, and whose operations have not been carried out.
  void set_aside(Key change);
  // Gives effect to a change if it is superseded, and to its ancestors.
  void reinstate(Key change);
  // Reinstates the one that completes the present heads. False if the store has none.
  bool reinstate_fitting();
  // Makes a new one, if anything is missing. The reconciler must have settled.
  void make();

 private:
  void take_back(Key change);

  Writer& writer_;
  Database& db_;
  std::function<void(const Operation&, Key)> apply_;
};

}  // namespace stepstore
