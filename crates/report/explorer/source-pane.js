// The source, with its checks coloured and its heat map.

class SourcePane {
  constructor(drawOver) {
    this.rows = new Rows(byId("source"), "Source", (row) => this.drawRow(row), () => drawOver(this.rows));
    this.rows.setLength(source.rows.length);
    this.rows.listen((position) => select(facts.at(position), this), (position) => facts.at(position));
    this.rowsWithCode = new Set(facts.expressions.map((expression) => source.rowAt(expression.span[0])));
    watch(["heat"], () => {
      this.heat = heatByRow(state.heat);
      this.rows.draw();
    });
    watch(["hovered"], () => this.rows.draw());
    watch(["selected"], (cause) => {
      if (state.selected && cause !== this) this.reveal(state.selected.span[0]);
      else this.rows.draw();
    });
  }

  reveal(position) {
    const { scroller } = this.rows;
    this.rows.reveal(source.rowAt(position));
    const token = scroller.querySelector(`[data-at="${position}"]`);
    const left = (token?.offsetLeft ?? 0) + 120;
    scroller.scrollLeft = Math.max(0, left - scroller.clientWidth);
  }

  drawRow(index) {
    const row = source.rows[index];
    if (!row.number) return element("div", { class: "row heading" }, row.name);
    const node = element("div", { class: "row" });
    if (this.heat?.counts.size > 0) {
      const count = this.heat.counts.get(index);
      node.classList.add("warm");
      node.style.setProperty("--warmth", this.heat.warmth(index).toFixed(3));
      node.append(element("span", { class: "count" }, count && COMPACT.format(count)));
    }
    if (this.rowsWithCode.has(index)) band(node, index);
    const tokens = Array.from(source.tokens(row), (token) => this.drawToken(token));
    // The text has a box of its own, so that its tabs count from its start.
    node.append(element("span", { class: "gutter" }, row.number), element("span", { class: "text" }, tokens));
    return node;
  }

  drawToken({ start, end, kind }) {
    const isIn = (expression) => expression && start >= expression.span[0] && start < expression.span[1];
    const link = isIn(state.selected) ? "selected" : isIn(state.hovered) ? "hovered" : "";
    const node = element("span", { class: `${kind} ${link}`, "data-at": start }, source.text(start, end));
    const marked = facts.marks.get(start);
    if (marked) {
      node.classList.add("check", fateOf(marked));
      const lines = marked.checks.map((check) => `${check.name}: ${isKept(check) ? "kept" : "removed"}; ${check.reason}`);
      node.title = lines.join("\n");
    }
    return node;
  }

  /** Selects the first expression of the nearest row that has one, at least `distance` rows away. */
  moveByRows(distance) {
    const from = state.selected ? source.rowAt(state.selected.span[0]) : -1;
    let row = Math.max(0, Math.min(source.rows.length - 1, from + distance));
    while (distance < 0 && row > 0 && !this.rowsWithCode.has(row)) row--;
    select(facts.expressions[facts.firstFrom(source.rows[row].start)] ?? facts.expressions.at(-1));
  }
}
