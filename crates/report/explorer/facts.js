// Finds the expressions that the compiler describes. `expressions.rs` says what each has.

const isKept = (check) => check.removedBy === undefined;

class Facts {
  constructor({ expressions, types }, source) {
    this.expressions = expressions;
    this.types = types.map(({ names, kinds }) => ({ names, kinds: BigInt(kinds) }));
    this.checks = expressions.flatMap((expression) => expression.checks ?? []);
    this.withKeptChecks = expressions.filter((expression) => expression.checks?.some(isKept));
    /** An expression with checks, by the position of the token that shows their fate: its operator, if it has one. */
    this.marks = new Map();
    const open = [];
    expressions.forEach((expression, index) => {
      const [start, end] = expression.span;
      while (open.length > 0 && open.at(-1).span[1] < end) open.pop();
      Object.assign(expression, { index, parent: open.at(-1) });
      open.push(expression);
      const hasOperator = /^[([][^([ \t\n]/.test(source.raw.slice(start, start + 2));
      if (expression.checks) this.marks.set(hasOperator ? start + 1 : start, expression);
    });
  }

  /** The index of the first expression that starts at a position or after it. */
  firstFrom(position) {
    return partitionPoint(this.expressions.length, (index) => this.expressions[index].span[0] >= position);
  }

  /** The innermost expression that holds a span. */
  around([start, end]) {
    let expression = this.expressions[this.firstFrom(start + 1) - 1];
    while (expression && expression.span[1] < end) expression = expression.parent;
    return expression;
  }

  /** What a click at a position means. */
  at(position) {
    return this.marks.get(position) ?? this.around([position, position + 1]);
  }

  /** What an expression may give. One such as an `if` gives what the places that it takes its values from do. */
  valuesOf(expression) {
    const [values, seen] = [new Set(), new Set([expression])];
    for (const current of seen) {
      if (current.value !== undefined) values.add(current.value);
      else current.origins.forEach((origin) => seen.add(this.around(origin) ?? current));
    }
    return [...values];
  }
}

/** "kept", "removed" or "mixed". */
function fateOf({ checks }) {
  return checks.every(isKept) ? "kept" : checks.some(isKept) ? "mixed" : "removed";
}
