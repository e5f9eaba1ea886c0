// Follows the values of an expression back towards where they are made.

const MOST_ORIGINS = 16;
const DEEPEST_ORIGIN = 7;

/**
 * The nodes of a tree, nearest first. Each has an `expression`, the `kinds` of value that get from it to the
 * root, whether some are `made` there, its `sources`, and but for the root the `target` that it flows to.
 */
function traceOrigins(expression) {
  const nodes = [{ expression, kinds: -1n, depth: 0, sources: [] }];
  const seen = new Set([expression]);
  for (const node of nodes) {
    // What is made at an expression, such as a constant operand, does not come from where its result does.
    for (const [start, end, type, made] of node.made ? [] : node.expression.origins) {
      const kinds = node.kinds & facts.types[type].kinds;
      const origin = facts.around([start, end]);
      if (!origin || kinds === 0n) continue;
      if (origin === node.expression) node.made ||= made;
      if (seen.has(origin) || nodes.length >= MOST_ORIGINS || node.depth >= DEEPEST_ORIGIN) continue;
      seen.add(origin);
      const names = facts.types[type].kinds === kinds ? facts.types[type].names : node.names;
      const next = { expression: origin, kinds, names, made, depth: node.depth + 1, sources: [], target: node };
      node.sources.push(next);
      nodes.push(next);
    }
  }
  return nodes;
}
