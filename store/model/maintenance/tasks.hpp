#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "store/core/writer.hpp"

// Tasks and life limits, and the jobs that carried tasks out.
namespace stepstore {

inline constexpr std::string_view kTasks = "action_method";
inline constexpr std::string_view kIntervals = "action_property";
inline constexpr std::string_view kJobs = "executed_action";

// The interval that runs by the calendar, and not by a meter.
inline constexpr std::string_view kCalendarMeter = "days";

struct Task {
  Key product = 0;  // a part, or one unit
  std::string id;
  Text description = {};
  bool is_limit = false;
  std::vector<std::pair<std::string, double>> intervals = {};  // by meter; whichever comes first
};

// The task with this id, in any case, on that very part or unit.
std::optional<Key> find_task(Database& db, Key product, std::string_view id);
Key add_task(Writer& writer, const Task& task);
// No amount takes the interval away.
void set_interval(Writer& writer, Key task, std::string_view meter, std::optional<double> amount);

// The unit's own task with this id, or else its part's. Throws, with the nearest ids, if there is neither.
Key task_of_unit(Database& db, Key unit, std::string_view id);

struct Job {
  Key task = 0;
  Key unit = 0;
  Millis at = 0;
  Text reason = {};
};
// False if the store has that very job. One that differs only in its reason takes the new reason, if given.
bool perform_task(Writer& writer, const Job& job);
std::optional<Key> find_job(Database& db, const Job& job);

}  // namespace stepstore
