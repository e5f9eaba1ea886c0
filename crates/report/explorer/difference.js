// The difference that a pass made, as a listing whose rows also have a `change(row)`.

const CONTEXT_ROWS = 3;
/** Two stretches with no unique row in common are compared in full only up to this many pairs of rows. */
const MOST_PAIRS = 250_000;

function differenceOfPass(book, pass) {
  const earlier = new Map(book.listings[pass - 1].map((version) => [book.keyOf(version), version]));
  const sections = [];
  for (const version of book.listings[pass]) {
    const old = earlier.get(book.keyOf(version));
    earlier.delete(book.keyOf(version));
    if (old !== version) sections.push(compareRows(old === undefined ? [] : book.rowsOf(old), book.rowsOf(version)));
  }
  for (const version of earlier.values()) sections.push(compareRows(book.rowsOf(version), []));
  const rows = sections.flatMap(withoutFarContext);
  const count = (change) => rows.filter((row) => row.change === change).length;
  return {
    length: rows.length,
    starts: Int32Array.from(rows, (row) => row.start),
    ends: Int32Array.from(rows, (row) => row.end),
    text: (row) => rows[row].text,
    change: (row) => rows[row].change,
    added: count("added"),
    deleted: count("deleted"),
  };
}

/** Keeps a section's first row and those near a change, with a mark for each gap. */
function withoutFarContext(rows) {
  if (!rows.some((row) => row.change)) return [];
  const shown = [];
  const filler = (text) => ({ text, start: 0, end: 0 });
  let isInGap = false;
  rows.forEach((row, index) => {
    const near = rows.slice(Math.max(0, index - CONTEXT_ROWS), index + CONTEXT_ROWS + 1);
    const isShown = index === 0 || near.some((other) => other.change);
    if (isShown || !isInGap) shown.push(isShown ? row : filler("  ⋯"));
    isInGap = !isShown;
  });
  return [...shown, filler("")];
}

/** Both lists of rows merged. Rows that differ only in their numbering and nesting count as the same. */
function compareRows(before, after) {
  const keyOf = (row) => `${row.start} ${row.text.replace(/\b([tk])\d+|(?<=[^\d\s])\.\d+|^ +|\)+(?= *(;|$))/g, "$1")}`;
  const merged = [];
  let [from, to] = [0, 0];
  const advance = (oldEnd, newEnd) => {
    for (; from < oldEnd; from++) merged.push({ ...before[from], change: "deleted" });
    for (; to < newEnd; to++) merged.push({ ...after[to], change: "added" });
  };
  matchKeys(before.map(keyOf), after.map(keyOf), 0, 0, (oldIndex, newIndex) => {
    advance(oldIndex, newIndex);
    merged.push(after[to++]);
    from++;
  });
  advance(before.length, after.length);
  return merged;
}

/** Calls `match` with the indices of equal keys, in order. This is patience diff: unique keys go first. */
function matchKeys(left, right, leftOffset, rightOffset, match) {
  if (left.length === 0 || right.length === 0) return;
  const anchors = longestAscent(uniquePairs(left, right));
  if (anchors.length === 0) {
    return commonSubsequence(left, right).forEach(([a, b]) => match(leftOffset + a, rightOffset + b));
  }
  let [from, to] = [0, 0];
  for (const [a, b] of [...anchors, [left.length, right.length]]) {
    matchKeys(left.slice(from, a), right.slice(to, b), leftOffset + from, rightOffset + to, match);
    if (a < left.length) match(leftOffset + a, rightOffset + b);
    [from, to] = [a + 1, b + 1];
  }
}

function uniquePairs(left, right) {
  const [inLeft, inRight] = [left, right].map((keys) => {
    const places = new Map();
    keys.forEach((key, index) => places.set(key, places.has(key) ? -1 : index));
    return places;
  });
  return [...inLeft].map(([key, index]) => [index, inRight.get(key) ?? -1]).filter(([a, b]) => a >= 0 && b >= 0);
}

/** The most pairs, in order, whose second parts ascend too. */
function longestAscent(pairs) {
  const tails = [];
  for (const pair of pairs) {
    const length = partitionPoint(tails.length, (index) => tails[index].pair[1] > pair[1]);
    tails[length] = { pair, before: tails[length - 1] };
  }
  const ascent = [];
  for (let link = tails.at(-1); link; link = link.before) ascent.push(link.pair);
  return ascent.reverse();
}

function commonSubsequence(left, right) {
  if (left.length * right.length > MOST_PAIRS) return [];
  const longest = Array.from({ length: left.length + 1 }, () => new Uint16Array(right.length + 1));
  for (let a = left.length - 1; a >= 0; a--) {
    for (let b = right.length - 1; b >= 0; b--) {
      longest[a][b] = left[a] === right[b] ? longest[a + 1][b + 1] + 1 : Math.max(longest[a + 1][b], longest[a][b + 1]);
    }
  }
  const pairs = [];
  for (let a = 0, b = 0; a < left.length && b < right.length; ) {
    if (left[a] === right[b]) pairs.push([a++, b++]);
    else if (longest[a + 1][b] >= longest[a][b + 1]) a++;
    else b++;
  }
  return pairs;
}
