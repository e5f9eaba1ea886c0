// Cuts code into tokens, for colouring. The name of each group of a pattern is a class in `code.css`.

const KEYWORDS = new Set(
  `and begin case case-lambda cond cond-expand cont define define-library define-record-type define-syntax
  define-values delay do else export guard if import include lambda let let* let*-values let-syntax let-values
  letrec letrec* or parameterize quasiquote quote return set! syntax-rules tail unless when`.split(/\s+/),
);

const ATOM = String.raw`[^ \t\n\f()\[\]";'\x60,]`;
const pattern = (...choices) => new RegExp([...choices, "[^]"].join("|"), "y");

const LANGUAGES = {
  scheme: pattern(
    String.raw`[ \t]+`,
    String.raw`(?<comment>;[^\n]*|#\|[^]*?\|#)`,
    String.raw`(?<string>"(?:[^"\\]|\\[^])*")`,
    String.raw`(?<bracket>[()\[\]'\x60,])`,
    String.raw`(?<literal>(?:#\\[^]|#[^%]|[-+]?\.?\d)${ATOM}*(?<![(]))`,
    String.raw`\|(?:[^|\\]|\\[^])*\||${ATOM}+`,
  ),
  machine: pattern(
    String.raw`(?<comment>^;.*|(?<=  );.*)`,
    String.raw`(?<label>(?:label|block)\d+)`,
    String.raw`(?<keyword>(?<=^ +|= |; )(?![a-z]+\d+ =)[a-z][\w.]*)`,
    String.raw`(?<literal>[$#]?-?\d\w*)`,
    String.raw`[%a-z_][\w.?!*>-]*| +`,
  ),
};

/** Calls `visit(start, end, kind)` for each token. Plain ones have the kind "". */
function tokenize(text, language, visit) {
  const tokens = LANGUAGES[language];
  tokens.lastIndex = 0;
  for (let match; (match = tokens.exec(text)); ) {
    let kind = language === "scheme" && KEYWORDS.has(match[0]) ? "keyword" : "";
    for (const name in match.groups) if (match.groups[name] !== undefined) kind = name;
    visit(match.index, tokens.lastIndex, kind);
  }
}
