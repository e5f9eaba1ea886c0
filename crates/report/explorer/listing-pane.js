// One listing of code, whose rows are linked to the expressions that they come from.

const SIGNS = { added: "+", deleted: "−" };

class ListingPane {
  constructor(id) {
    this.title = element("h2");
    this.note = element("span", { class: "faint" });
    this.links = element("span", { class: "links faint" });
    byId(id).append(element("div", { class: "bar" }, this.title, this.note, this.links));
    this.rows = new Rows(byId(id), `Code, ${id}`, (row) => this.drawRow(row));
    this.rows.listen((row) => this.moveTo(row), (row) => this.expressionOf(row));
    /** The row that the keys move from. */
    this.cursor = -1;
    watch(["hovered"], () => this.rows.draw());
    watch(["selected"], (cause) => this.listing && this.follow(cause !== this));
  }

  show(listing, language, title, note) {
    Object.assign(this, { listing, language, cursor: -1 });
    this.title.textContent = title;
    this.note.textContent = note;
    this.rows.setLength(listing.length);
    this.rows.scroller.scrollTo(0, 0);
    this.follow(true);
  }

  clear() {
    this.listing = undefined;
    this.rows.setLength(0);
  }

  expressionOf(row) {
    const span = [this.listing.starts[row], this.listing.ends[row]];
    return span[0] < span[1] ? facts.around(span) : undefined;
  }

  isFrom(row, expression) {
    const [start, end] = [this.listing.starts[row], this.listing.ends[row]];
    return expression !== undefined && start < end && start >= expression.span[0] && end <= expression.span[1];
  }

  rowsFrom(expression) {
    const rows = [];
    for (let row = 0; row < this.listing.length; row++) if (this.isFrom(row, expression)) rows.push(row);
    return rows;
  }

  /** Finds the rows of the selection. If it has left none, those of the code around it are brought into sight. */
  follow(mayScroll) {
    this.linked = this.rowsFrom(state.selected);
    const words = this.linked.length > 0 ? `${counted(this.linked.length, "line")} from` : "nothing from";
    this.links.textContent = state.selected ? `${words} the selection` : "";
    if (!mayScroll) return this.rows.draw();
    let near = this.linked;
    for (let outer = state.selected?.parent; outer && near.length === 0; outer = outer.parent) near = this.rowsFrom(outer);
    this.cursor = this.linked.find((row) => this.expressionOf(row) === state.selected) ?? near[0] ?? -1;
    if (this.cursor >= 0) this.rows.reveal(this.cursor);
    else this.rows.draw();
  }

  moveTo(row) {
    this.cursor = row;
    select(this.expressionOf(row), this);
    this.rows.draw();
  }

  moveByRows(distance) {
    if (!this.listing?.length) return;
    this.moveTo(Math.max(0, Math.min(this.listing.length - 1, this.cursor + distance)));
    this.rows.reveal(this.cursor);
  }

  /** Goes to the next or the previous run of the selection's rows, of which inlining makes several. */
  moveByRuns(step) {
    if (!this.listing || this.linked.length === 0) return;
    const runs = this.linked.filter((row, index) => index === 0 || row > this.linked[index - 1] + 3);
    const [later, earlier] = [runs.find((row) => row > this.cursor), runs.findLast((row) => row < this.cursor)];
    this.cursor = step > 0 ? (later ?? runs[0]) : (earlier ?? runs.at(-1));
    this.rows.reveal(this.cursor);
  }

  drawRow(row) {
    const { listing } = this;
    const change = listing.change?.(row);
    const link = this.isFrom(row, state.selected) ? "selected" : this.isFrom(row, state.hovered) ? "hovered" : "";
    const node = element("div", { class: `row ${change ?? ""} ${link}`, "data-at": row });
    node.classList.toggle("cursor", row === this.cursor);
    const sourceRow = listing.starts[row] < listing.ends[row] ? source.rowAt(listing.starts[row]) : undefined;
    if (sourceRow !== undefined && !listing.change) band(node, sourceRow);
    node.append(element("span", { class: "gutter" }, source.rows[sourceRow]?.number));
    if (listing.change) node.append(element("span", { class: "sign" }, SIGNS[change]));
    const text = listing.text(row).slice(0, LONGEST_ROW);
    tokenize(text, this.language, (start, end, kind) => {
      node.append(kind ? element("span", { class: kind }, text.slice(start, end)) : text.slice(start, end));
    });
    return node;
  }
}
