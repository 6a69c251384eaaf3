#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "store/model/maintenance/first_records.hpp"
#include "store/model/meters/doubts.hpp"
#include "store/model/meters/meters.hpp"

// What is due. A unit has one deadline for each interval of each of its tasks. It counts from the last job of
// a task with that id, or else from new. It is "ok" only if nothing suggests that the count is short, and
// a notice says what does.
namespace stepstore {

struct TaskInterval {
  Key key = 0;
  Key task = 0;
  std::string task_id;  // case-folded
  bool is_limit = false;
  std::string meter;
  double amount = 0;
};

struct Deadline {
  Key unit = 0;
  const TaskInterval* interval = nullptr;

  bool operator==(const Deadline&) const = default;
};

// Where a deadline stands at some instant.
struct Standing {
  std::optional<double> elapsed;
  std::optional<double> remaining;
  std::string_view status;      // "ok", "overdue" or "unknown"
  std::optional<Millis> since;  // the last job, or for the calendar the unit's first record
};

// Good for one state of the store, and gives the notices of its meters.
class Deadlines {
 public:
  Deadlines(Database& db, Monitor& monitor);

  // A unit that is only planned has none. That a scrapped one has none is for `end_of` to say.
  std::vector<Deadline> of_unit(Key unit);
  std::vector<Deadline> of_task(Key task);
  std::vector<Deadline> all();
  // When the unit was scrapped and no longer fitted, for good. kForever if it was not.
  Millis end_of(Key unit);

  Standing standing(const Deadline& deadline, Millis at);
  // When it falls due or fell due. For a meter that has yet to get there this is a forecast, if there can be
  // one.
  std::optional<Millis> date(const Deadline& deadline, const Standing& standing, Millis at);

  // A unit's life by a meter, with the same notices.
  std::optional<double> total(Key unit, std::string_view meter, Millis at);

 private:
  const std::vector<TaskInterval>& intervals_on(Key product);
  void add_deadlines(Key unit, Key owner, Key task, std::vector<Deadline>& deadlines);
  std::optional<Millis> last_job(const Deadline& deadline, Millis at);
  // Each fills in `elapsed`, and is false if that may be short.
  bool count_days(const Deadline& deadline, Millis at, Standing& standing);
  bool count_meter(const Deadline& deadline, Millis at, Standing& standing);
  Run count(const Deadline& deadline, std::optional<Millis> job, Millis at);
  std::optional<Millis> forecast(const Deadline& deadline, double remaining, Millis at);
  Millis when_passed(const Deadline& deadline, const Standing& standing, Millis at);

  Database& db_;
  Meters meters_;
  MeterDoubts doubts_;
  FirstRecords first_records_;
  bool has_jobs_;
  bool has_statuses_;
  std::unordered_map<Key, std::vector<TaskInterval>> intervals_;  // by part or unit
};

}  // namespace stepstore
