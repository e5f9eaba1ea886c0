// Draws the tree of an expression's origins, with the values flowing leftwards into it.

const BOX = { width: 184, height: 36, across: 216, down: 42 };

function drawOriginGraph(expression) {
  const nodes = traceOrigins(expression);
  const heading = element("h3", {}, "Where its values come from");
  if (nodes.length === 1) {
    const isMade = nodes[0].made || expression.value !== undefined;
    return [heading, element("p", { class: "faint" }, isMade ? "They are made here." : "No value gets here.")];
  }
  // A node is level with its first source, which keeps the expression itself in the corner that is in sight.
  let leaves = 0;
  const place = (node) => {
    Object.assign(node, { x: node.depth * BOX.across, y: leaves * BOX.down });
    if (node.sources.length === 0) leaves++;
    node.sources.forEach(place);
  };
  place(nodes[0]);
  const arrows = nodes.slice(1).map(({ x, y, target }) => {
    const [from, to] = [[x, y + BOX.height / 2], [target.x + BOX.width + 1, target.y + BOX.height / 2]];
    return arrow(from, [from[0] - 22, from[1]], [to[0] + 26, to[1]], to);
  });
  const size = `width: ${nodes.at(-1).x + BOX.width}px; height: ${leaves * BOX.down}px`;
  const lines = svgElement("svg", { class: "arrows", "aria-hidden": true }, arrows);
  return [heading, element("div", { class: "graph", style: size }, nodes.map(originBox), lines)];
}

function originBox({ expression, x, y, made, names, target }) {
  const kinds = names?.length <= 3 ? names.join(", ") : "";
  const place = source.place(expression.span[0]);
  const caption = made ? `${place} makes ${kinds || "them"}` : `${place} ${kinds && `· ${kinds}`}`;
  const attributes = {
    class: `${made ? "made" : ""} ${target ? "" : "selected"}`,
    style: `left: ${x}px; top: ${y}px; width: ${BOX.width}px; height: ${BOX.height}px`,
    title: `${source.excerpt(expression.span)}\n${caption}`,
    onclick: () => select(expression),
    onmouseenter: () => hover(expression),
    onmouseleave: () => hover(undefined),
  };
  return element("button", attributes, element("code", {}, source.excerpt(expression.span, 30)), element("span", { class: "faint" }, caption));
}
