#include "store/modules.hpp"

#include "store/model/locations/module.hpp"
#include "store/model/placement/module.hpp"
#include "store/model/products/module.hpp"
#include "store/model/sources/module.hpp"

namespace stepstore {

const Model& store_model() {
  static const Model model({
      sources_module(),
      products_module(),
      locations_module(),
      placement_module(),
  });
  return model;
}

}  // namespace stepstore
