// Tokenizes texts as VS Code does, with the grammar that the manifest gives for the language named by the argument.
// It reads a JSON list of texts. For each it prints the pieces, as pairs of their text and their innermost scope.

const fs = require("node:fs");
const path = require("node:path");
const oniguruma = require("vscode-oniguruma");
const textmate = require("vscode-textmate");
const manifest = require("../package.json");

async function loadGrammar(language) {
  await oniguruma.loadWASM(fs.readFileSync(require.resolve("vscode-oniguruma/release/onig.wasm")));
  const entry = manifest.contributes.grammars.find((grammar) => grammar.language === language);
  const file = path.join(__dirname, "..", entry.path);
  const loadGrammar = async () => textmate.parseRawGrammar(fs.readFileSync(file, "utf8"), file);
  return new textmate.Registry({ onigLib: Promise.resolve(oniguruma), loadGrammar }).loadGrammar(entry.scopeName);
}

function tokenize(grammar, text) {
  let state = textmate.INITIAL;
  return text.split("\n").flatMap((line) => {
    const { tokens, ruleStack } = grammar.tokenizeLine(line, state);
    state = ruleStack;
    return tokens.map((token) => [line.slice(token.startIndex, token.endIndex), token.scopes.at(-1)]);
  });
}

loadGrammar(process.argv[2]).then((grammar) => {
  const texts = JSON.parse(fs.readFileSync(0, "utf8"));
  console.log(JSON.stringify(texts.map((text) => tokenize(grammar, text))));
});
