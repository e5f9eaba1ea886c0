// The keyboard. One table gives both what the keys do and the help on them.

const KEY_LABELS = { ArrowUp: "↑", ArrowDown: "↓", ArrowLeft: "←", ArrowRight: "→" };

function setUpKeys(sourcePane, listingPanes) {
  const focused = () => listingPanes.find((pane) => pane.rows.scroller === document.activeElement) ?? sourcePane;
  const byExpressions = (step) => select(facts.expressions[(state.selected?.index ?? -1) + step]);
  const byStages = (step) => {
    if (state.view === "passes") stepPass(step);
    else update({ stage: cycle(Object.keys(STAGES), state.stage, step) });
  };
  const toOrigin = () => state.selected && select(traceOrigins(state.selected)[1]?.expression);
  const nextHeat = () => program.comparison && update({ heat: cycle(Object.keys(heatChoices()), state.heat, 1) });
  /** Of two keys, the first steps back and the second forwards. */
  const stepping = (move) => (index) => move(index === 0 ? -1 : 1);
  const bindings = [
    [["1", "2", "3", "4"], "Choose a view", (index) => update({ view: Object.keys(viewChoices())[index] })],
    [["[", "]"], "The stage or the pass before, or after", stepping(byStages)],
    [["ArrowLeft", "ArrowRight"], "The expression before, or after", stepping(byExpressions)],
    [["ArrowUp", "ArrowDown"], "A line up or down, in the pane that Tab has chosen", stepping((step) => focused().moveByRows(step))],
    [["PageUp", "PageDown"], "A page up or down", stepping((step) => focused().moveByRows(step * focused().rows.rowsInSight))],
    [["Home", "End"], "The first line, or the last", stepping((step) => focused().moveByRows(step * focused().rows.length))],
    [["u"], "The expression around this one", () => select(state.selected?.parent)],
    [["o"], "Where its value comes from", toOrigin],
    [["C", "c"], "The kept check before, or after", stepping(stepKeptCheck)],
    [["N", "n"], "The selection's code before, or after", stepping((step) => listingPanes.forEach((pane) => pane.moveByRuns(step)))],
    [["/"], "Find text, or go to a line", () => byId("search").select()],
    [["h"], "The next heat map", nextHeat],
    [["t"], "Light or dark", switchTheme],
    [["Escape"], "Select nothing", () => update({ selected: undefined })],
    [["?"], "This list", () => byId("help").showModal()],
  ];

  document.addEventListener("keydown", (event) => {
    const isMoving = /^(Arrow|Page|Home|End)/.test(event.key);
    const isForControl = event.target.closest(isMoving ? "input, dialog, select, #chart" : "input, dialog");
    // Some keyboards make a bracket with AltGr, which is reported as Ctrl and Alt.
    const isShortcut = (event.ctrlKey || event.altKey || event.metaKey) && !event.getModifierState("AltGraph");
    const [keys, , act] = bindings.find(([keys]) => keys.includes(event.key)) ?? [];
    if (!keys || isForControl || isShortcut) return;
    event.preventDefault();
    act(keys.indexOf(event.key));
  });

  const entries = bindings.map(([keys, help]) => {
    return [element("dt", {}, keys.map((key) => element("kbd", {}, KEY_LABELS[key] ?? key))), element("dd", {}, help)];
  });
  fill(byId("help").querySelector("dl"), {}, entries);
  byId("show-help").addEventListener("click", () => byId("help").showModal());
}
