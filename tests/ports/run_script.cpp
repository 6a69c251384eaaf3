// Stands in for the shell where that is not built: run_script STORE < STATEMENTS prints every row.
#include <iostream>
#include <iterator>
#include <stepstore/stepstore.hpp>
#include <string>

int main(int argc, char** argv) {
  if (argc != 2) return 2;
  const std::string script(std::istreambuf_iterator<char>(std::cin), {});
  std::string statement;
  try {
    stepstore::Store store(argv[1]);
    auto [spans, rest] = stepstore::split_script(script);
    if (rest) spans.push_back(*rest);
    for (const stepstore::Span span : spans) {
      statement = script.substr(span.begin, span.end - span.begin);
      for (stepstore::Result result = store.execute(statement); result.next(); std::cout << '\n') {
        for (const stepstore::Value& value : result.row()) std::cout << to_string(value) << '|';
      }
    }
  } catch (const stepstore::Error& error) {
    std::cerr << error.render(statement) << '\n';
    return 1;
  }
}
