#pragma once

#include <functional>
#include <map>
#include <string>
#include <vector>

#include "exchange/step/plcs/import/context.hpp"

// An assembly that is spread over files. A file has a stub for each part that another file defines: a view
// without children that names that file. Once the other file is in the store, the stub becomes its part.
namespace stepstore::part21 {

// The views of parts that an imported file gives to those that name it.
struct Offer {
  struct View {
    std::string id;  // of its part
    Key part = 0;
    Key version = 0;
    Key view = 0;
    bool is_root = false;
  };
  std::vector<View> views;
  std::map<std::string, Key, std::less<>> anchors;
};

// The STEP file that defines a view, if it is a stub.
Text defining_file(const Import& import, Instance view);

// Imports the file that an instance names. Null, after a notice, if that cannot be done.
using Fetch = std::function<const Offer*(const std::string& file, Place place)>;

// Comes before all steps, and claims the stubs that it joins.
void join_stubs(Import& import, const Fetch& fetch);
// For a file that the store has already, after `join_stubs`: moves the usages of those stubs, and erases
// them. Returns how many there were.
std::size_t replace_stored_stubs(Import& import);

// Works both after the steps, and for a file that was imported earlier.
Offer offer_of(const Import& import);

}  // namespace stepstore::part21
