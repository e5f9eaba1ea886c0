// Draws arrows: over the source, along the ways by which values get to the selected expression.

/** A curve from `from` to `to` that leaves and arrives by way of two more points. */
function arrow(from, first, second, to, kind = "") {
  const degrees = (Math.atan2(to[1] - second[1], to[0] - second[0]) * 180) / Math.PI;
  return svgElement(
    "g",
    { class: `arrow ${kind}` },
    svgElement("path", { class: "shaft", d: `M ${from} C ${first} ${second} ${to}` }),
    svgElement("circle", { class: "end", cx: from[0], cy: from[1], r: 2.5 }),
    svgElement("path", { class: "end", d: "M 1 0 L -7 -3.5 L -7 3.5 Z", transform: `translate(${to}) rotate(${degrees})` }),
  );
}

/** Each is `[from, to, kind]`. The way of a value that keeps a check matters more than those of the result. */
function flowsTo(expression) {
  const path = expression.checks?.find((check) => check.path?.length > 0)?.path;
  if (path) {
    const stops = [...path.map(([span]) => span[0]), expression.span[0]];
    return stops.slice(1).map((stop, index) => [stops[index], stop, "blame"]);
  }
  return traceOrigins(expression).slice(1).map((node) => [node.expression.span[0], node.target.expression.span[0]]);
}

function drawArrowsOverSource(rows) {
  const text = rows.window.querySelector(".text");
  if (!state.selected || !text) return;
  const left = text.getBoundingClientRect().left - rows.window.getBoundingClientRect().left;
  const characterWidth = rows.window.querySelector(".gutter").getBoundingClientRect().width / 7;
  const pointAt = (position) => {
    // An end that is out of sight is drawn just past the edge, so that the arrow still shows its direction.
    const row = Math.max(-3, Math.min(rows.rowsInSight + 5, source.rowAt(position) - rows.first));
    return [left + (source.columnAt(position) + 0.5) * characterWidth, (row + 0.5) * ROW_HEIGHT];
  };
  const isInSight = ([, y]) => y > 0 && y < (rows.rowsInSight + 2) * ROW_HEIGHT;
  const arrows = flowsTo(state.selected).map(([from, to, kind]) => {
    const [[x1, y1], [x2, y2]] = [pointAt(from), pointAt(to)];
    if (from === to || (y1 === y2 && !isInSight([x1, y1]))) return null;
    // Each end is at the edge of its row that faces the other, or at the top if they share a row.
    const [leaving, arriving] = y1 === y2 ? [-1, -1] : y1 < y2 ? [1, -1] : [-1, 1];
    const reach = 14 + Math.abs(y2 - y1) / 4;
    const [start, end] = [[x1, y1 + 7 * leaving], [x2, y2 + 7 * arriving]];
    const sway = (x2 - x1) / 6;
    return arrow(start, [x1 + sway, start[1] + reach * leaving], [x2 - sway, end[1] + reach * arriving], end, kind);
  });
  rows.window.append(svgElement("svg", { class: "arrows", "aria-hidden": true }, arrows));
}
