#include "store/core/cycles.hpp"

#include <algorithm>
#include <set>
#include <tuple>
#include <unordered_map>

namespace stepstore {
namespace {

using Graph = std::unordered_map<Key, std::vector<Edge>>;

Graph explore(std::span<const Key> starts, const std::function<std::vector<Edge>(Key)>& edges_from) {
  Graph graph;
  for (std::vector<Key> waiting(starts.begin(), starts.end()); !waiting.empty();) {
    const auto [node, is_new] = graph.try_emplace(waiting.back());
    waiting.pop_back();
    if (!is_new) continue;
    node->second = edges_from(node->first);
    std::ranges::sort(node->second, {}, &Edge::row);
    for (const Edge& edge : node->second) waiting.push_back(edge.to);
  }
  return graph;
}

// Removes every node from which all paths come to an end. In a sound store that is nearly all of them.
void remove_dead_ends(Graph& graph) {
  std::unordered_map<Key, std::vector<Key>> predecessors;
  std::unordered_map<Key, std::size_t> exits;
  std::vector<Key> dead;
  for (const auto& [node, edges] : graph) {
    exits[node] = edges.size();
    if (edges.empty()) dead.push_back(node);
    for (const Edge& edge : edges) predecessors[edge.to].push_back(node);
  }
  while (!dead.empty()) {
    const Key node = dead.back();
    dead.pop_back();
    graph.erase(node);
    for (const Key predecessor : predecessors[node]) {
      if (--exits[predecessor] == 0) dead.push_back(predecessor);
    }
  }
}

// Breadth first, so the cycle is a shortest one; empty if there is none.
Cycle cycle_through(const Graph& graph, const Edge& first) {
  struct Visit {
    const Edge* edge;
    Period period;
    std::size_t previous;
  };
  std::vector<Visit> visits{{&first, first.period, 0}};
  std::set<std::tuple<Key, Millis, Millis>> seen;
  for (std::size_t i = 0; i < visits.size(); ++i) {
    const Visit visit = visits[i];
    if (visit.period.empty()) continue;
    if (visit.edge->to == first.from) {
      Cycle cycle;
      for (std::size_t step = i; step != 0; step = visits[step].previous) cycle.push_back(*visits[step].edge);
      cycle.push_back(first);
      std::ranges::reverse(cycle);
      return cycle;
    }
    const auto node = graph.find(visit.edge->to);
    if (node == graph.end() || !seen.emplace(node->first, visit.period.start, visit.period.end).second)
      continue;
    for (const Edge& edge : node->second) visits.push_back({&edge, visit.period & edge.period, i});
  }
  return {};
}

}  // namespace

std::vector<Cycle> find_cycles(std::span<const Key> starts,
                               const std::function<std::vector<Edge>(Key)>& edges_from) {
  Graph graph = explore(starts, edges_from);
  remove_dead_ends(graph);

  std::vector<const Edge*> suspects;
  for (const auto& [node, edges] : graph) {
    for (const Edge& edge : edges) {
      if (!edge.joins_equals && graph.contains(edge.to)) suspects.push_back(&edge);
    }
  }
  std::ranges::sort(suspects, {}, &Edge::row);

  std::vector<Cycle> cycles;
  std::set<Key> covered;
  for (const Edge* suspect : suspects) {
    if (covered.contains(suspect->row)) continue;
    Cycle cycle = cycle_through(graph, *suspect);
    for (const Edge& edge : cycle) covered.insert(edge.row);
    if (!cycle.empty()) cycles.push_back(std::move(cycle));
  }
  return cycles;
}

}  // namespace stepstore
