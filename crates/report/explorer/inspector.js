// Says what is known of the selected expression.

/** More procedures than this are counted and not named. */
const MOST_CALLEES = 12;

function setUpInspector() {
  watch(["selected"], () => {
    const { selected } = state;
    const hadFocus = document.querySelector("footer").contains(document.activeElement);
    const hint = element("p", { class: "faint" }, "Click an expression, or move with the arrow keys. Press ? for all the keys.");
    byId("details").replaceChildren(...(selected ? describe(selected) : [hint]));
    byId("origins").replaceChildren(...(selected ? drawOriginGraph(selected) : []));
    if (hadFocus) document.querySelector("footer button")?.focus();
  });
}

function describe(expression) {
  const code = (text) => element("code", {}, text);
  const values = facts.valuesOf(expression);
  const entries = [
    ["value", values.length > 0 ? code(values.join(" or ")) : "none: it never runs, or gives nothing that is used"],
    expression.operands && ["given", Object.entries(expression.operands).map(([name, type]) => code(`${name}: ${type}`))],
    expression.calls?.length > 0 && ["calls", describeCallees(expression.calls)],
    ...[...(expression.checks ?? [])].sort((a, b) => isKept(b) - isKept(a)).map(describeCheck),
    ...describeCounts(expression),
  ];
  const rows = entries.filter(Boolean).map(([term, detail]) => [element("dt", {}, term), element("dd", {}, detail)]);
  const place = element("span", { class: "faint" }, source.place(expression.span[0]));
  return [element("h2", {}, code(source.excerpt(expression.span)), place), element("dl", {}, rows)];
}

function linkTo(span, text) {
  return element("button", { class: "link", onclick: () => select(facts.around(span)) }, text);
}

function describeCallees(calls) {
  const named = calls.slice(0, MOST_CALLEES).map(([name, span]) => [span ? linkTo(span, name) : name, " "]);
  return [...named, calls.length > MOST_CALLEES && `and ${calls.length - MOST_CALLEES} more`];
}

function describeCheck(check) {
  const fate = isKept(check) ? "kept" : "removed";
  const badge = element("span", { class: `check ${fate}` }, fate);
  // The compiler's messages put names between backquotes.
  const prose = (text) => text.split("`").map((part, index) => (index % 2 ? element("code", {}, part) : part));
  const words = [element("b", {}, check.name), ": ", ...prose(check.reason)];
  if (!isKept(check)) {
    const onclick = () => update({ view: "passes", pass: check.removedBy });
    const pass = `pass ${check.removedBy}, ${optimizedPasses()[check.removedBy].name}`;
    return [badge, [...words, "; see ", element("button", { class: "link", onclick }, pass)]];
  }
  const steps = (check.path ?? []).map(([span, step]) => element("li", {}, linkTo(span, source.place(span[0])), ": ", prose(step)));
  return [badge, [...words, element("ol", {}, steps)]];
}

function describeCounts(expression) {
  const [before, after] = program.levels.map((level) => level.name);
  const pair = (name, first = 0, second = 0) => {
    return first + second > 0 && [name, `${GROUPED.format(first)} at -${before}, ${GROUPED.format(second)} at -${after}`];
  };
  return [
    expression.runs && ["runs", counted(expression.runs, "time")],
    pair("checks run", expression.checksBefore, expression.checksAfter),
    pair("allocations", expression.allocationsBefore, expression.allocationsAfter),
  ];
}
