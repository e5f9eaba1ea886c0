// Fills the side of the page that is opposite the source, for the view and the stage that are chosen.

const STAGES = {
  core: "After macro expansion",
  anf: "A-normal form",
  flow: "What the flow analysis finds",
  cps: "CPS, before optimization",
  opt: "CPS, optimized",
  closures: "CPS, with closures and representations",
  clif: "Cranelift's input",
  asm: "Assembly",
};

/** The stages before CPS are the same at every level. */
async function listingOf(stage, level) {
  if (byId(`part-${stage}`)) return (await Book.open(stage)).listing(0);
  if (byId(`part-${stage}-${level}`)) return (await Book.open(`${stage}-${level}`)).listing(0);
  return (await Book.open(`passes-${level}`)).listing(program.levels[level].passes.findLastIndex((pass) => pass.stage === stage));
}

/** The arguments of `ListingPane.show`. */
async function stageContents(stage, level) {
  const listing = await listingOf(stage, level);
  const title = stage === "asm" ? `${STAGES.asm}, ${program.target}` : STAGES[stage];
  const heading = state.view === "levels" ? `-${program.levels[level].name}` : title;
  return [listing, stage === "clif" || stage === "asm" ? "machine" : "scheme", heading, counted(listing.lineCount, "line")];
}

async function passContents(pass) {
  const listing = differenceOfPass(await Book.open("passes-1"), pass);
  const lines = `+${GROUPED.format(listing.added)} −${GROUPED.format(listing.deleted)} lines`;
  const note = listing.length > 0 ? `${lines}, ${counted(checksRemovedByPass()[pass], "check")} removed` : "no change to your code";
  return [listing, "scheme", optimizedPasses()[pass].name, note];
}

function setUpViews(baseline, optimized) {
  let latest = 0;
  watch(["view", "stage", "pass"], async () => {
    const { view, stage, pass } = state;
    const request = ++latest;
    document.body.dataset.view = view;
    const shown = { "stage-bar": view === "stages" || view === "levels", "pass-bar": view === "passes", baseline: view === "levels" };
    Object.entries({ ...shown, listings: view !== "run", chart: view === "run" }).forEach(([id, isShown]) => (byId(id).hidden = !isShown));
    byId("output").setAttribute("aria-busy", true);
    const contents = await Promise.all([
      view === "levels" && stageContents(stage, 0),
      view === "passes" ? passContents(pass) : view !== "run" && stageContents(stage, 1),
    ]);
    // The reader may have moved on while a large listing was unpacked.
    if (request !== latest) return;
    [baseline, optimized].forEach((pane, index) => (contents[index] ? pane.show(...contents[index]) : pane.clear()));
    if (view === "run") byId("chart").replaceChildren(...drawChart());
    byId("output").setAttribute("aria-busy", false);
  });
}
