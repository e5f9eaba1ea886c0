// Unpacks listings, as `book.rs` packed them.
//
// A listing has a `length`, the `starts` and `ends` of its rows' spans, which are equal for a row with none,
// and `text(row)`. The text of a section is decoded only when one of its rows is shown.

class Book {
  static opened = new Map();

  static open(name) {
    if (!Book.opened.has(name)) Book.opened.set(name, readPart(name).then((part) => new Book(part)));
    return Book.opened.get(name);
  }

  constructor({ text, steps, lengths, versions, listings }) {
    Object.assign(this, { text, lengths, versions, listings });
    this.starts = new Int32Array(steps.length);
    this.offsets = new Int32Array(steps.length + 1);
    for (let line = 0, start = 0; line < steps.length; line++) {
      this.starts[line] = start += steps[line];
      this.offsets[line + 1] = text.indexOf("\n", this.offsets[line]) + 1;
    }
    this.unpacked = [];
  }

  keyOf(version) {
    return this.versions[version][0];
  }

  /** The numbers of a version's lines. */
  linesOf(version) {
    if (this.unpacked[version]) return this.unpacked[version];
    const edits = this.versions[version];
    const old = edits[1] < 0 ? [] : this.linesOf(edits[1]);
    const lines = [];
    for (let at = 3, fresh = edits[2], copied = 0; at < edits.length; ) {
      let count = edits[at++];
      if (count > 0) copied += edits[at++];
      for (; count > 0; count--) lines.push(old[copied++]);
      for (; count < 0; count++) lines.push(fresh++);
    }
    return (this.unpacked[version] = Int32Array.from(lines));
  }

  textsOf(version) {
    const last = { t: 0, k: 0, v: 0, l: 0 };
    const restore = (_, letter, difference) => letter + (last[letter] += Number(difference));
    const coded = (line) => this.text.slice(this.offsets[line], this.offsets[line + 1] - 1);
    return Array.from(this.linesOf(version), (line) => coded(line).replace(/(.)\x01(-?\d+)/g, restore));
  }

  /** Each row of a version, as `{ text, start, end }`. */
  rowsOf(version) {
    const texts = this.textsOf(version);
    return Array.from(this.linesOf(version), (line, row) => {
      return { text: texts[row], start: this.starts[line], end: this.starts[line] + this.lengths[line] };
    });
  }

  /** An empty row follows each section. */
  listing(index) {
    const versions = this.listings[index];
    const firstRows = [0];
    for (const version of versions) firstRows.push(firstRows.at(-1) + this.linesOf(version).length + 1);
    const length = firstRows.at(-1);
    const [starts, ends] = [new Int32Array(length), new Int32Array(length)];
    versions.forEach((version, section) => {
      this.linesOf(version).forEach((line, row) => {
        starts[firstRows[section] + row] = this.starts[line];
        ends[firstRows[section] + row] = this.starts[line] + this.lengths[line];
      });
    });
    const texts = [];
    const text = (row) => {
      const section = partitionPoint(firstRows.length, (at) => firstRows[at] > row) - 1;
      return (texts[section] ??= this.textsOf(versions[section]))[row - firstRows[section]] ?? "";
    };
    return { length, starts, ends, text, lineCount: length - versions.length };
  }
}
