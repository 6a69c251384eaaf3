#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <atomic>
#include <catch2/catch.hpp>
#include <functional>
#include <thread>

#include "store/base/fail.hpp"
#include "store/base/text.hpp"
#include "store/db/database.hpp"
#include "tests/support/errors.hpp"
#include "tests/support/fleet.hpp"

using namespace stepstore;
using namespace stepstore::test;
using namespace std::chrono_literals;
using Catch::Contains;

namespace {

// One end of a conversation in lines between a process and its child.
class Peer {
 public:
  // No store may be open, since SQLite's locks do not pass to a child.
  explicit Peer(const std::function<void(Peer&)>& child) {
    std::array<int, 2> ends{};
    REQUIRE(::socketpair(AF_UNIX, SOCK_STREAM, 0, ends.data()) == 0);
    child_ = ::fork();
    REQUIRE(child_ >= 0);
    socket_ = ends.at(child_ == 0 ? 0 : 1);
    ::close(ends.at(child_ == 0 ? 1 : 0));
    if (child_ != 0) return;
    say(error_of([&] { child(*this); }));
    ::_exit(0);
  }
  Peer(const Peer&) = delete;
  Peer& operator=(const Peer&) = delete;
  ~Peer() {
    ::close(socket_);
    ::waitpid(child_, nullptr, 0);
  }

  void say(const std::string& line) const { ::send(socket_, line.c_str(), line.size() + 1, MSG_NOSIGNAL); }

  [[nodiscard]] std::string hear() const {
    std::string line;
    for (char byte = 0; ::read(socket_, &byte, 1) == 1 && byte != '\0';) line += byte;
    return line;
  }

  // Says `line`, and waits for any reply.
  void pause(const std::string& line) const {
    say(line);
    static_cast<void>(hear());
  }

 private:
  int socket_ = -1;
  pid_t child_ = -1;
};

const std::string kDone = "(no error)";

}  // namespace

TEST_CASE_METHOD(Fleet, "readers go on beside a writer, and a second writer is told why it cannot") {
  const Peer writer([&](Peer& parent) {
    Store store(path);
    store.execute("begin; add part FAN");
    parent.pause("writing");
    store.execute("commit");
  });
  REQUIRE(writer.hear() == "writing");
  Store store(path, {.wait = 30ms});
  CHECK(ask(store, "count parts") == Lines{"3"});
  CHECK_THAT(error_of([&] { store.execute("add part PUMP"); }),
             Contains("fleet.db\" is in use by another process, and the wait of 30 ms ran out"));
  CHECK(code_of([&] { Store(path, {.wait = 1h, .time_limit = 50ms}).execute("add part PUMP"); }) ==
        ErrorCode::cancelled);

  writer.say("go on");
  Store(path, {.wait = 1h}).execute("add part PUMP");
  CHECK(writer.hear() == kDone);
  CHECK(ask(store, "count parts") == Lines{"5"});
}

TEST_CASE_METHOD(Fleet, "a commit waits for a reader, whose answer does not change") {
  const Peer reader([&](Peer& parent) {
    Result units = Store(path).execute("units");
    parent.pause("reading");
    parent.say(std::to_string(lines_of(std::move(units)).size()));
  });
  REQUIRE(reader.hear() == "reading");
  Store store(path, {.wait = 30ms});
  CHECK(code_of([&] { store.execute("add unit E6 of CF34"); }) == ErrorCode::busy);
  CHECK_THAT(error_of([&] { store.execute("begin; add unit E6 of CF34; commit"); }),
             Contains("in use by another process") && Contains("the group is still open"));
  REQUIRE(store.in_transaction());
  store.execute("add unit E7 of CF34");
  reader.say("go on");
  CHECK(reader.hear() == "9");
  CHECK(ask(store, "commit; count units") == Lines{"11"});
  CHECK(ask(store, "count (changes of unit E6 union changes of unit E7)") == Lines{"1"});
  CHECK(ask(store, "check").empty());
}

TEST_CASE_METHOD(Fleet, "a result whose only row has been read holds no lock") {
  Result count = Store(path).execute("count units");
  REQUIRE(count.next());
  Store store(path, {.wait = 30ms});
  CHECK(ask(store, "add unit E6 of CF34; count units") == Lines{"10"});
  CHECK(to_string(count.row().front()) == "9");
}

TEST_CASE_METHOD(Fleet, "a merge obeys the wait, the time limit and cancellation while its peer is locked") {
  Database peer(path, {OpenOptions::Mode::write});
  peer.run("BEGIN EXCLUSIVE");
  const std::string own = scratch.path("own.db");
  const std::string merge = "merge " + quote(path);
  CHECK_THAT(error_of([&] { Store(own, {.wait = 30ms}).execute(merge); }),
             Contains("the wait of 30 ms ran out"));
  CHECK(code_of([&] { Store(own, {.wait = 1h, .time_limit = 300ms}).execute(merge); }) ==
        ErrorCode::cancelled);

  Store store(own, {.wait = 1h});
  std::atomic<bool> ended = false;
  std::thread canceller([&] {
    while (!ended) {
      std::this_thread::sleep_for(200ms);
      store.cancel();
    }
  });
  const ErrorCode code = code_of([&] { store.execute(merge); });
  ended = true;
  canceller.join();
  CHECK(code == ErrorCode::cancelled);
}

TEST_CASE_METHOD(Fleet, "a change that outgrows the cache does not wait for a reader again and again") {
  const Result unread = Store(path).execute("units");
  Database db(path, {OpenOptions::Mode::write, 10ms});
  db.run_script("PRAGMA cache_size = 10; BEGIN IMMEDIATE");
  CHECK(code_of([&] { db.run("INSERT INTO source_block VALUES ('', 0, zeroblob(1000000))"); }) ==
        ErrorCode::busy);
}

TEST_CASE_METHOD(Fleet, "a reader never sees half of another process's change") {
  constexpr int kChanges = 15;
  const Peer writer([&](Peer&) {
    Store store(path, {.wait = 1h});
    for (int i = 0; i < kChanges; ++i)
      store.execute(fmt::format("begin; add part A{0}; add part B{0}; commit", i));
  });
  Store store(path, {.access = Access::read_only, .wait = 1h});
  for (int i = 0; i < 4 * kChanges; ++i) CHECK(ask(store, "parts").size() % 2 == 1);
  CHECK(writer.hear() == kDone);
  CHECK(ask(store, "parts").size() == 3 + 2 * kChanges);
}

TEST_CASE_METHOD(Fleet, "a store opens from read-only media") {
  constexpr uid_t kNobody = 65534;
  REQUIRE(::chmod(path.c_str(), 0444) == 0);
  REQUIRE(::chmod(scratch.directory().c_str(), 0555) == 0);
  const Peer visitor([&](Peer& parent) {
    // Permissions do not bind root.
    if (::geteuid() == 0 && ::setuid(kNobody) != 0) fail(ErrorCode::io, "cannot give up root");
    for (const Access access : {Access::read_write, Access::read_only, Access::questions_only}) {
      Store store(path, {.access = access});
      parent.say(join(ask(store, "check; units in slot JET-1/LEFT ever select id"), " "));
    }
    Store(path).execute("add part FAN");
  });
  for (int i = 0; i < 3; ++i) CHECK(visitor.hear() == "E1 E3 E4");
  CHECK_THAT(visitor.hear(), Contains("it is read-only"));
  ::chmod(scratch.directory().c_str(), 0700);
  CHECK(contents(path) == bytes());
}
