// A scrolling list that makes elements only for the rows in sight, so that its length costs nothing.

/** As in `code.css`. */
const ROW_HEIGHT = 20;
/** Browsers limit an element's height. A longer list scrolls faster than its scroll bar. */
const TALLEST = 8_000_000;

class Rows {
  /** `drawRow` makes the element of a row, and `afterDrawing` may add to those in sight. */
  constructor(parent, label, drawRow, afterDrawing = () => {}) {
    Object.assign(this, { drawRow, afterDrawing, length: 0, first: 0 });
    this.window = element("div", { class: "window" });
    this.spacer = element("div");
    const attributes = { class: "rows", tabindex: 0, role: "group", "aria-label": label, onscroll: () => this.draw() };
    this.scroller = parent.appendChild(element("div", attributes, this.spacer, this.window));
    new ResizeObserver(() => this.draw()).observe(this.scroller);
  }

  setLength(length) {
    this.length = length;
    this.window.replaceChildren();
    this.spacer.style.height = `${Math.min(length * ROW_HEIGHT, TALLEST)}px`;
  }

  /** How many pixels of rows pass for each pixel of scrolling. */
  get speed() {
    const [height, sight] = [this.length * ROW_HEIGHT, this.scroller.clientHeight];
    return height > TALLEST ? (height - sight) / (TALLEST - sight) : 1;
  }

  get rowsInSight() {
    return Math.floor(this.scroller.clientHeight / ROW_HEIGHT);
  }

  draw() {
    const scrolled = this.scroller.scrollTop;
    const offset = scrolled * this.speed;
    this.first = Math.floor(offset / ROW_HEIGHT);
    const count = Math.max(0, Math.min(this.rowsInSight + 2, this.length - this.first));
    this.window.style.top = `${scrolled - (offset % ROW_HEIGHT)}px`;
    this.window.replaceChildren(...Array.from({ length: count }, (_, index) => this.drawRow(this.first + index)));
    this.afterDrawing();
  }

  /** Scrolls only if the row is out of sight, or at the edge. */
  reveal(row) {
    const top = (this.scroller.scrollTop * this.speed) / ROW_HEIGHT;
    if (row < top + 1 || row >= top + this.rowsInSight - 2) {
      this.scroller.scrollTop = ((row - Math.floor(this.rowsInSight / 3)) * ROW_HEIGHT) / this.speed;
    }
    this.draw();
  }

  /**
   * Calls `click` and `point` with the number in the `data-at` of what the mouse is on. Hovering draws the rows
   * anew, which may come between a press and its release, so a click is taken at the press.
   */
  listen(click, point) {
    const at = (event) => Number(event.target.closest("[data-at]")?.dataset.at ?? NaN);
    this.scroller.addEventListener("mousedown", (event) => {
      if (event.button !== 0 || Number.isNaN(at(event))) return;
      this.scroller.focus({ preventScroll: true });
      click(at(event));
    });
    this.scroller.addEventListener("mousemove", (event) => {
      if (event.buttons === 0) hover(Number.isNaN(at(event)) ? undefined : point(at(event)));
    });
    this.scroller.addEventListener("mouseleave", () => hover(undefined));
  }
}

/** Gives an element the hue of a row of the source. Steps of the golden angle keep neighbours apart. */
function band(node, sourceRow) {
  node.classList.add("banded");
  node.style.setProperty("--hue", (sourceRow * 137.5) % 360);
}
