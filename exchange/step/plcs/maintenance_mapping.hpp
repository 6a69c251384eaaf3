#pragma once

#include <string_view>

#include "exchange/step/plcs/mapping.hpp"

// Tasks are the methods of AP239, jobs its actual activities and statuses its observed states. As in
// mapping.hpp, each row gives the MIM's entity and then the ARM's.
namespace stepstore::part21 {

struct MaintenanceMapping {
  Relation task;            // `to` is its purpose
  Relation applying;        // task to items
  Relation interval;        // `to` is its task
  Relation interval_value;  // interval to representation
  Relation job;             // `to` is its task
  Relation performing;      // job to items
  Relation marking;         // state to items
  std::string_view marking_role;
  Relation dating;  // date to items
};

inline constexpr Relation kObservedState{"state_observed", "", "", kNameOnly};

constexpr MaintenanceMapping maintenance_mapping(Model model) {
  const auto row = [model](const Relation& mim, const Relation& arm) {
    return model == Model::mim ? mim : arm;
  };
  // clang-format off
  return {
      .task = row(
          {"action_method", "", "purpose", kNameOnly},
          {"activity_method", "", "purpose", kNameOnly}),
      .applying = row(
          {"applied_action_method_assignment", "assigned_action_method", "items", kNoLabel},
          {"applied_activity_method_assignment", "assigned_activity_method", "items", kNoLabel}),
      .interval = row(
          {"action_property", "", "definition", kNameOnly},
          {"activity_property", "", "described_element", kNameOnly}),
      .interval_value = row(
          {"action_property_representation", "property", "representation", kNoLabel},
          {"activity_property_representation", "property", "rep", kNoLabel}),
      .job = row(
          {"action_actual", "", "chosen_method", kNameOnly},
          {"activity_actual", "", "chosen_method", kPlainLabel}),
      .performing = row(
          {"applied_action_assignment", "assigned_action", "items", kNoLabel},
          {"applied_activity_assignment", "assigned_activity", "items", kNoLabel}),
      .marking = row(
          {"applied_state_observed_assignment", "assigned_state_observed", "items", kNoLabel},
          {"applied_state_assignment", "described_state", "assigned_to", kNoLabel}),
      .marking_role = model == Model::mim ? "state_observed_role" : "state_role",
      .dating = row(
          {"applied_date_and_time_assignment", "assigned_date_and_time", "items", kNoLabel},
          {"date_or_date_time_assignment", "assigned_date", "items", kNoLabel}),
  };
  // clang-format on
}

// These terms are ours. The first two are the purposes of a method.
inline constexpr std::string_view kTaskPurpose = "scheduled task";
inline constexpr std::string_view kLimitPurpose = "life limit";
inline constexpr std::string_view kTaskInterval = "interval";

}  // namespace stepstore::part21
