// Highlighting for Curry. It also suits the compiler's stages, which borrow Curry's names and literals.

import { StreamLanguage, type StringStream } from "@codemirror/language";

const KEYWORDS = new Set(
  `case class data default deriving do else external fcase free if import in infix infixl infixr instance let module
   newtype of then type where`.split(/\s+/),
);
const IMPORT_WORDS = new Set(["as", "hiding", "qualified"]);
const SYMBOLS = /^[-!#$%&*+./<=>?@\\^|~:]+/;
const NUMBER = /^(0[xX][\da-fA-F]+|0[oO][0-7]+|0[bB][01]+|\d+(\.\d+)?([eE][-+]?\d+)?)/;

interface State {
  openComments: number;
}

function blockComment(stream: StringStream, state: State): string {
  do {
    if (stream.match("{-")) state.openComments++;
    else if (stream.match("-}")) state.openComments--;
    else stream.next();
  } while (state.openComments > 0 && !stream.eol());
  return "comment";
}

function token(stream: StringStream, state: State): string | null {
  if (state.openComments > 0 || stream.match("{-", false)) return blockComment(stream, state);
  if (stream.eatSpace()) return null;
  if (stream.match(/^"([^"\\]|\\.)*"?/) || stream.match(/^'([^'\\]|\\.[^']*)'/u)) return "string";
  if (stream.match(NUMBER)) return "number";
  if (stream.match(/^\p{Lu}[\p{L}\d_']*/u)) return "typeName";
  if (stream.match(/^[\p{L}_][\p{L}\d_']*/u)) {
    const word = stream.current();
    return KEYWORDS.has(word) || (IMPORT_WORDS.has(word) && stream.string.startsWith("import")) ? "keyword" : null;
  }
  if (stream.match("--")) {
    stream.skipToEnd();
    return "comment";
  }
  if (stream.match(SYMBOLS) || stream.match(/^`[\w'.]+`/)) return "operator";
  stream.next();
  return null;
}

export const curry = StreamLanguage.define<State>({
  name: "curry",
  startState: () => ({ openComments: 0 }),
  token,
  languageData: { commentTokens: { line: "--", block: { open: "{-", close: "-}" } } },
});
