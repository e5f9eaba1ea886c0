// Starts the page.

/** The page opens on what most needs a look: the kept check that ran most often, or else the first. */
function firstSelection() {
  const busiest = (best, other) => ((other.checksAfter ?? 0) > (best.checksAfter ?? 0) ? other : best);
  return facts.withKeptChecks.reduce(busiest, facts.withKeptChecks[0]);
}

async function start() {
  program = await readPart("program");
  source = new Source(program.files);
  facts = new Facts(program.facts, source);
  state.selected = firstSelection();
  readAddress({
    view: Object.keys(viewChoices()),
    stage: Object.keys(STAGES),
    pass: [...optimizedPasses().keys()].slice(1),
    heat: Object.keys(heatChoices()),
    theme: ["light", "dark"],
  });

  const sourcePane = new SourcePane(drawArrowsOverSource);
  const listingPanes = [new ListingPane("baseline"), new ListingPane("optimized")];
  setUpHeader();
  setUpSearch(sourcePane);
  setUpPasses();
  setUpViews(...listingPanes);
  setUpInspector();
  setUpKeys(sourcePane, listingPanes);
  update({ ...state });

  // Browsers limit how often the address may change, and a key that is held down would pass that.
  let pending;
  watch([...IN_ADDRESS, "selected"], () => {
    clearTimeout(pending);
    pending = setTimeout(writeAddress, 200);
  });
}

start();
