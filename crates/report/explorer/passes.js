// Chooses a pass: from a list, by steps, or on a timeline that shows how large each left the code.

/** The first is not a pass, but the program as the passes get it. */
const optimizedPasses = () => program.levels[1].passes;

function checksRemovedByPass() {
  const counts = optimizedPasses().map(() => 0);
  for (const check of facts.checks) if (!isKept(check)) counts[check.removedBy]++;
  return counts;
}

/** Steps over the passes that changed nothing. */
function stepPass(step) {
  const passes = optimizedPasses();
  let pass = state.pass + step;
  while (passes[pass] && !passes[pass].hasChanged) pass += step;
  if (pass >= 1 && pass < passes.length) update({ pass });
}

function setUpPasses() {
  const removed = checksRemovedByPass();
  const passes = optimizedPasses().map((pass, index) => ({ ...pass, index })).slice(1);
  const most = Math.max(1, ...passes.map((pass) => pass.lines));
  const bars = passes.map(({ name, lines, hasChanged, index }) => {
    const kind = removed[index] > 0 ? "removing" : hasChanged ? "" : "idle";
    const title = `${index}. ${name}: leaves ${counted(lines, "line")}, removes ${counted(removed[index], "check")}`;
    const bar = element("span", { style: `height: ${(100 * lines) / most}%` });
    return element("div", { class: kind, title, onclick: () => update({ pass: index }) }, bar);
  });
  const options = passes.map(({ name, hasChanged, index }) => {
    return element("option", { value: index }, `${index}. ${name}${hasChanged ? "" : " (no change)"}`);
  });
  byId("timeline").append(...bars);
  fill(byId("pass"), { onchange: (event) => update({ pass: Number(event.target.value) }) }, options);
  byId("previous-pass").addEventListener("click", () => stepPass(-1));
  byId("next-pass").addEventListener("click", () => stepPass(1));
  watch(["pass"], () => {
    byId("pass").value = state.pass;
    bars.forEach((bar, index) => bar.classList.toggle("current", index + 1 === state.pass));
  });
}
