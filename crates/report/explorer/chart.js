// The figures of `compare` as bars, and the rows of the source that do the most work.

const HOTTEST_ROWS = 5;

function drawChart() {
  if (!program.comparison) {
    const command = element("code", {}, `tailwater explore ${program.files[0].name} --input PATH`);
    return [element("p", {}, "The program was not run. For its times, counts and heat map, give it an input:"), command];
  }
  const { same_output: isSame, builds } = program.comparison;
  const both = (read) => builds.map(read);
  const counts = (group) => {
    const names = Object.keys(builds[0][group]);
    return names.map((name) => figure(name.replaceAll("_", " "), both((build) => build[group][name])));
  };
  const verdict = element("b", {}, isSame ? "The outputs agree." : "The outputs DIFFER.");
  const key = builds.map((build, index) => [element("span", { class: index ? "swatch after" : "swatch" }), `-${build.level}`]);
  const heats = heatChoices();
  return [
    element("p", {}, verdict, key),
    ...figures("The run", [
      figure("seconds", both((build) => build.seconds), (seconds) => seconds.toFixed(3)),
      figure("bytes allocated", both((build) => build.allocated_bytes)),
      figure("bytes of code", both((build) => build.code_bytes)),
    ]),
    ...figures("Executions", counts("dynamic")),
    ...figures("Sites in the code", counts("static")),
    ...["checksAfter", "allocationsAfter"].flatMap((field) => hottestRows(heats[field], field)),
  ];
}

function figures(title, rows) {
  return [element("h3", {}, title), element("div", { class: "figures" }, rows)];
}

function figure(name, [before, after], format = GROUPED.format) {
  const bar = (value, kind) => {
    const width = `width: calc((100% - 9em) * ${value / (Math.max(before, after) || 1)})`;
    return element("div", { class: `measure ${kind}` }, element("span", { style: width }), format(value));
  };
  return [element("span", {}, name), element("div", {}, bar(before, ""), bar(after, "after")), element("b", {}, change(before, after))];
}

function change(before, after) {
  if (before === after) return "the same";
  if (before === 0 || after === 0) return after === 0 ? "none left" : "new";
  const factor = Math.max(before / after, after / before);
  return `${COMPACT.format(factor)}× ${after < before ? "less" : "more"}`;
}

function hottestRows(title, field) {
  const hottest = [...heatByRow(field).counts].sort((a, b) => b[1] - a[1]).slice(0, HOTTEST_ROWS);
  const rows = hottest.map(([row, count]) => {
    const { start, end } = source.rows[row];
    const inRow = facts.expressions.slice(facts.firstFrom(start), facts.firstFrom(end));
    const busiest = inRow.reduce((best, other) => ((other[field] ?? 0) > (best[field] ?? 0) ? other : best));
    const link = element("button", { class: "link", onclick: () => update({ heat: field, selected: busiest }) }, source.place(start));
    return [element("b", {}, GROUPED.format(count)), link, element("code", {}, source.excerpt([start, end]))];
  });
  return rows.length === 0 ? [] : [element("h3", {}, title), element("div", { class: "hottest" }, rows)];
}
