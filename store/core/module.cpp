#include "store/core/module.hpp"

#include <algorithm>

#include "store/base/fail.hpp"

namespace stepstore {
namespace {

template <typename Item>
std::vector<Item> gather(const std::vector<Module>& modules, std::vector<Item> Module::*list) {
  std::vector<Item> all;
  for (const Module& module : modules) all.insert(all.end(), (module.*list).begin(), (module.*list).end());
  return all;
}

}  // namespace

Model::Model(std::vector<Module> modules)
    : modules_(std::move(modules)),
      tables_(gather(modules_, &Module::tables)),
      checkers_(gather(modules_, &Module::checkers)),
      belongings_(gather(modules_, &Module::belongings)),
      dependences_(gather(modules_, &Module::dependences)) {
  std::ranges::sort(tables_, {}, &ModuleTable::name);
}

void Model::attach(Database& db, Monitor& monitor) const {
  db.set_model(*this, gather(modules_, &Module::derived_indexes));
  for (const Module& module : modules_) {
    if (module.define_sql != nullptr) module.define_sql(db, monitor);
  }
}

const ModuleTable& Model::table(std::string_view name) const {
  const auto found = std::ranges::lower_bound(tables_, name, {}, &ModuleTable::name);
  if (found == tables_.end() || found->name != name)
    fail(ErrorCode::internal, "no module declares the table {}", name);
  return *found;
}

Repairs::Repairs(const Model& model) {
  for (const Module& module : model.modules()) {
    if (module.make_repair != nullptr) repairs_.push_back(module.make_repair());
  }
}

void Repairs::touched(const Table& table, Key key, const Cells& cells) {
  for (const auto& repair : repairs_) repair->touched(table, key, cells);
}

void Repairs::fill(Writer& writer) const {
  for (const auto& repair : repairs_) repair->fill(writer);
}

}  // namespace stepstore
