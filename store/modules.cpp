#include "store/modules.hpp"

#include "store/model/documents/module.hpp"
#include "store/model/locations/module.hpp"
#include "store/model/maintenance/module.hpp"
#include "store/model/meters/module.hpp"
#include "store/model/people/module.hpp"
#include "store/model/placement/module.hpp"
#include "store/model/products/module.hpp"
#include "store/model/properties/module.hpp"
#include "store/model/sources/module.hpp"

namespace stepstore {

const Model& store_model() {
  static const Model model({
      sources_module(),
      products_module(),
      meters_module(),
      locations_module(),
      maintenance_module(),
      properties_module(),
      documents_module(),
      people_module(),
      placement_module(),
  });
  return model;
}

}  // namespace stepstore
