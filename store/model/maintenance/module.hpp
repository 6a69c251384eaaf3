#pragma once

#include "store/core/module.hpp"

// Maintenance: the tasks that fall due on a unit, the jobs that were done, and the statuses that say what it
// is fit for. What is due is never stored: it follows from those, the meters and the time that is asked
// about.
namespace stepstore {

Module maintenance_module();

const Naming& task_naming();

}  // namespace stepstore
