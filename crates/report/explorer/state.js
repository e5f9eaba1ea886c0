// The program, and what the reader has chosen to see of it. The choices are kept in the page's address.

/** These are set once, when the page starts. */
let program, source, facts;

const state = {
  view: "stages",
  stage: "closures",
  pass: 1,
  heat: "runs",
  /** Empty while the system's is followed. */
  theme: "",
  /** Each is an expression, if there is one. */
  selected: undefined,
  hovered: undefined,
};

const IN_ADDRESS = ["view", "stage", "pass", "heat", "theme"];
const watchers = [];

/** Calls `react` after any of the named parts of the state is set, with the pane that set it if one did. */
function watch(names, react) {
  watchers.push({ names, react });
}

function update(changes, cause) {
  Object.assign(state, changes);
  for (const { names, react } of watchers) if (names.some((name) => name in changes)) react(cause);
}

function select(expression, cause) {
  if (expression) update({ selected: expression }, cause);
}

function hover(expression) {
  if (expression !== state.hovered) update({ hovered: expression });
}

function writeAddress() {
  const fields = new URLSearchParams(IN_ADDRESS.filter((name) => state[name]).map((name) => [name, state[name]]));
  if (state.selected) fields.set("at", state.selected.span.join("-"));
  history.replaceState(null, "", `#${fields}`);
}

/** `choices` lists what each part may be, since anyone can write an address. */
function readAddress(choices) {
  const fields = new URLSearchParams(location.hash.slice(1));
  for (const name of IN_ADDRESS) {
    state[name] = choices[name].find((choice) => String(choice) === fields.get(name)) ?? state[name];
  }
  const span = fields.get("at")?.match(/^(\d+)-(\d+)$/);
  if (span) state.selected = facts.around(span.slice(1).map(Number));
}
