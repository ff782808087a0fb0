import { element, scrollable } from "./dom.js";

const lemmaLine = 14; // pixels
const lemmaGap = 8; // between two lemmas

// Writes each lemma that differs from its word below the word's tag. The tree must be in the document, to be measured.
export function addLemmas({ svg, words }, sentence) {
  const centre = (word) => Number(word?.querySelector(".tag").getAttribute("x") ?? Infinity);
  words.forEach((word, index) => {
    const { form, lemma } = sentence.words[index];
    if (!lemma || lemma.toLowerCase() === form.toLowerCase()) return;
    const line = word.querySelector(".tag").cloneNode(false);
    line.setAttribute("class", "lemma");
    line.setAttribute("y", Number(line.getAttribute("y")) + lemmaLine);
    line.textContent = lemma;
    word.append(line);
    // The server has left room for the word and its tag, and a lemma may be longer than both.
    const distances = [words[index - 1], words[index + 1]].map((other) => Math.abs(centre(other) - centre(word)));
    const room = Math.min(...distances) - lemmaGap;
    if (line.getComputedTextLength() > room) {
      line.setAttribute("textLength", room);
      line.setAttribute("lengthAdjust", "spacingAndGlyphs");
    }
  });
  svg.viewBox.baseVal.height += lemmaGap;
  svg.setAttribute("height", svg.viewBox.baseVal.height);
}

// Shows every column of every word.
export function wordTable(sentence) {
  const name = (id) => `${sentence.words[id - 1].form} (${id})`;
  const arc = ({ head, deprel }) => (head === 0 ? deprel : `${deprel} of ${name(head)}`);
  const columns = {
    Word: (word) => name(word.id),
    Lemma: (word) => word.lemma,
    Tags: (word) => [word.upos, word.xpos].filter(Boolean).join(" "),
    Head: (word) => arc(word) + ("confidence" in word ? `, confidence ${word.confidence.toFixed(2)}` : ""),
    Enhanced: (word) => word.deps?.map(arc).join("; "),
    Features: (word) => word.feats,
  };
  const row = (word) => element("tr", { tabindex: 0, "data-words": word.id },
    ...Object.values(columns).map((cell) => element("td", {}, cell(word) ?? "")));
  return scrollable("Every word", element("table", {},
    element("thead", {}, element("tr", {}, ...Object.keys(columns).map((heading) => element("th", {}, heading)))),
    element("tbody", {}, ...sentence.words.map(row))));
}
