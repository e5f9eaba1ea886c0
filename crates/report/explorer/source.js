// The program's text, as rows and tokens.
//
// The compiler's positions count the bytes of all the files, with one more between each two. So the text is
// held with a character for each byte, and is decoded only to be shown. A span is `[start, end]`.

/** More of one row than this is generated text, and is not shown. */
const LONGEST_ROW = 2000;

class Source {
  constructor(files) {
    this.bytes = new TextEncoder().encode(files.map((file) => file.text).join("\n"));
    this.raw = new TextDecoder("latin1").decode(this.bytes);
    this.decoder = new TextDecoder();
    this.hasSeveralFiles = files.length > 1;
    /** A row with no number is the heading of a file. */
    this.rows = [];
    let start = 0;
    for (const { name, text } of files) {
      if (this.hasSeveralFiles) this.rows.push({ name, start, end: start });
      text.split("\n").forEach((_, index) => {
        const newline = this.raw.indexOf("\n", start);
        const end = newline < 0 ? this.raw.length : newline;
        this.rows.push({ name, number: index + 1, start, end });
        start = end + 1;
      });
    }
    this.tokenStarts = [];
    this.tokenKinds = [];
    tokenize(this.raw, "scheme", (start, _, kind) => {
      this.tokenStarts.push(start);
      this.tokenKinds.push(kind);
    });
  }

  text(start, end) {
    return this.decoder.decode(this.bytes.subarray(start, end));
  }

  /** The start of a span's text, on one line. */
  excerpt([start, end], length = 90) {
    const text = this.text(start, Math.min(end, start + 8 * length)).replace(/\s+/g, " ").trim();
    return text.length > length || end > start + 8 * length ? `${text.slice(0, length)}…` : text;
  }

  rowAt(position) {
    return partitionPoint(this.rows.length, (index) => this.rows[index].start > position) - 1;
  }

  /** Where a position is drawn, in characters from the left. */
  columnAt(position) {
    const { start } = this.rows[this.rowAt(position)];
    const before = [...this.text(start, Math.min(position, start + LONGEST_ROW))];
    return before.reduce((column, character) => (character === "\t" ? column + 8 - (column % 8) : column + 1), 0);
  }

  place(position) {
    const { name, number } = this.rows[this.rowAt(position)];
    return this.hasSeveralFiles ? `${name}:${number}` : `line ${number}`;
  }

  /** The parts of tokens that lie in a row. */
  *tokens(row) {
    const starts = this.tokenStarts;
    const limit = Math.min(row.end, row.start + LONGEST_ROW);
    let index = partitionPoint(starts.length, (at) => starts[at] > row.start) - 1;
    for (let start = row.start; start < limit; start = starts[++index] ?? limit) {
      yield { start, end: Math.min(starts[index + 1] ?? limit, limit), kind: this.tokenKinds[index] };
    }
  }

  /** The next position after `after` that has the text, going round, or -1. */
  find(text, after) {
    const wanted = new TextDecoder("latin1").decode(new TextEncoder().encode(text));
    const next = this.raw.indexOf(wanted, after + 1);
    return next < 0 ? this.raw.indexOf(wanted) : next;
  }
}
