#pragma once

#include "store/core/module.hpp"

// Documents: certificates, photographs and drawings. Their bytes are kept as those of a source are, once for
// each content, and travel with the change that adds the row of document_file.
namespace stepstore {

Module documents_module();

const Naming& document_naming();

}  // namespace stepstore
