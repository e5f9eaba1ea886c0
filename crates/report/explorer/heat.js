// The counts of a run, by row of the source.

/** Each field of an expression that can be shown as heat, with its name. */
function heatChoices() {
  if (!program.comparison) return {};
  const [before, after] = program.levels.map((level) => `-${level.name}`);
  return {
    runs: "Runs",
    checksBefore: `Checks run at ${before}`,
    checksAfter: `Checks run at ${after}`,
    allocationsBefore: `Allocations at ${before}`,
    allocationsAfter: `Allocations at ${after}`,
    none: "No heat map",
  };
}

/** A row has run as often as its busiest expression, and has the checks and allocations of them all. */
function heatByRow(field) {
  const counts = new Map();
  let most = 0;
  for (const expression of facts.expressions.filter((expression) => expression[field] > 0)) {
    const row = source.rowAt(expression.span[0]);
    const soFar = counts.get(row) ?? 0;
    counts.set(row, field === "runs" ? Math.max(soFar, expression[field]) : soFar + expression[field]);
    most = Math.max(most, counts.get(row));
  }
  // The root keeps a row with a hundredth of the work visible, where a logarithm would make all look hot.
  return { counts, warmth: (row) => Math.cbrt((counts.get(row) ?? 0) / most) };
}
