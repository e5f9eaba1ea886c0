// The controls around the panes: views, stages, the heat map, the score of checks, the search and the theme.

function viewChoices() {
  const [before, after] = program.levels.map((level) => level.name);
  return { stages: "Stages", levels: `-${before} beside -${after}`, passes: "Passes", run: "Run" };
}

function setUpHeader() {
  byId("file-name").textContent = program.files[0].name;
  setUpChoices("views", "view", Object.entries(viewChoices()).map(([view, name], index) => [view, name, `Key ${index + 1}`]));
  setUpChoices("stages", "stage", Object.entries(STAGES).map(([stage, title]) => [stage, stage, title]));

  const heats = Object.entries(heatChoices()).map(([value, name]) => element("option", { value }, name));
  fill(byId("heat"), { onchange: (event) => update({ heat: event.target.value }) }, heats).hidden = heats.length === 0;
  watch(["heat"], () => (byId("heat").value = state.heat));

  const [all, removed] = [facts.checks.length, facts.checks.filter((check) => !isKept(check)).length];
  const meter = element("span", { class: "meter" }, element("span", { style: `width: ${all ? (100 * removed) / all : 100}%` }));
  fill(byId("score"), { onclick: () => stepKeptCheck(1) }, [meter, `${GROUPED.format(removed)} of ${counted(all, "check")} removed`]);

  byId("theme").addEventListener("click", switchTheme);
  watch(["theme"], () => (document.documentElement.dataset.theme = state.theme));
}

function setUpChoices(id, name, choices) {
  for (const [choice, label, title] of choices) {
    const button = element("button", { title, value: choice, onclick: () => update({ [name]: choice }) }, label);
    watch([name], () => button.setAttribute("aria-pressed", state[name] === choice));
    byId(id).append(button);
  }
}

function switchTheme() {
  const isDark = state.theme ? state.theme === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
  update({ theme: isDark ? "light" : "dark" });
}

function stepKeptCheck(step) {
  const [kept, from] = [facts.withKeptChecks, state.selected?.index ?? -1];
  const [later, earlier] = [kept.find(({ index }) => index > from), kept.findLast(({ index }) => index < from)];
  select(step > 0 ? (later ?? kept[0]) : (earlier ?? kept.at(-1)));
}

/** Enter goes to the line of that number in the main file, or to the next place with that text. */
function setUpSearch(sourcePane) {
  const input = byId("search");
  let found = -1;
  input.addEventListener("input", () => input.classList.remove("missing"));
  input.addEventListener("keydown", ({ key }) => {
    if (key === "Escape") sourcePane.rows.scroller.focus();
    if (key !== "Enter" || input.value === "") return;
    const line = /^\d+$/.test(input.value) && source.rows.find((row) => row.number === Number(input.value));
    found = line ? line.start : source.find(input.value, found);
    input.classList.toggle("missing", found < 0);
    if (found < 0) return;
    select(line ? facts.expressions[facts.firstFrom(found)] : facts.at(found));
    sourcePane.reveal(found);
    if (line) sourcePane.rows.scroller.focus();
  });
}
