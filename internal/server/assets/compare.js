import { element, scrollable } from "./dom.js";
import { plural } from "./format.js";
import { relationList } from "./relations.js";
import { markUnderPointer, sourceHeading } from "./source.js";
import { addLemmas, wordTable } from "./words.js";

const all = (node, selector) => [...node.querySelectorAll(selector)];
const isExtra = (arc) => arc.classList.contains("extra");
const arcKey = (arc) => `${arc.dataset.dependent} ${arc.dataset.head} ${arc.dataset.label} ${isExtra(arc)}`;

// Takes one sentence out of a decoder's picture, as a picture of its own.
function extractTree({ decoder, picture }, sentence) {
  const { width, height } = sentence.dataset;
  const svg = picture.cloneNode(false);
  const description = `The tree from ${decoder}`;
  const attributes = { width, height, viewBox: `0 0 ${width} ${height}`, role: "img", "aria-label": description };
  for (const [key, value] of Object.entries(attributes)) svg.setAttribute(key, value);
  sentence.removeAttribute("transform");
  svg.append(sentence);
  const [arcs, words] = [all(svg, ".arc"), all(svg, ".word")];
  for (const { dataset } of arcs) dataset.words = `${dataset.head} ${dataset.dependent}`;
  for (const { dataset } of words) dataset.words = dataset.id;
  return { decoder, svg, arcs, words };
}

const formsOf = (tree) => JSON.stringify(tree.words.map((word) => word.querySelector(".form").textContent));

// Marks each arc that only one of two trees has, and returns the IDs of the words that they point to.
function markDifferences(trees) {
  const ids = new Set();
  for (const [tree, other] of trees.length === 2 ? [trees, trees.toReversed()] : []) {
    const shared = new Set(other.arcs.map(arcKey));
    for (const arc of tree.arcs.filter((arc) => !shared.has(arcKey(arc)))) {
      arc.classList.add("differs");
      ids.add(Number(arc.dataset.dependent));
    }
  }
  for (const tree of trees) for (const id of ids) tree.words[id - 1].classList.add("differs");
  return [...ids].sort((a, b) => a - b);
}

function attachmentTable(trees, ids) {
  const name = (id) => `${trees[0].words[id - 1].querySelector(".form").textContent} (${id})`;
  const describe = (arc) => {
    const { head, label, confidence } = arc.dataset;
    const link = head === "0" ? label : `${label} of ${name(head)}`;
    return (isExtra(arc) ? "also " : "") + link + (confidence ? `, confidence ${confidence}` : "");
  };
  const cell = (tree, id) => tree.arcs.filter((arc) => Number(arc.dataset.dependent) === id).map(describe).join("; ");
  const row = (kind, texts, attributes = {}) =>
    element("tr", attributes, ...texts.map((text) => element(kind, {}, text)));
  const wordRow = (id) =>
    row("td", [name(id), ...trees.map((tree) => cell(tree, id))], { tabindex: 0, "data-words": id });
  return scrollable("Heads and labels", element("table", {},
    element("thead", {}, row("th", ["Word", ...trees.map((tree) => tree.decoder)])),
    element("tbody", {}, ...ids.map(wordRow))));
}

// Keeps the same words of a long sentence in view in both trees.
function scrollTogether(panes) {
  const followed = new Set();
  for (const pane of panes) {
    pane.addEventListener("scroll", () => {
      if (followed.delete(pane)) return;
      const share = pane.scrollLeft / Math.max(1, pane.scrollWidth - pane.clientWidth);
      for (const other of panes.filter((other) => other !== pane)) {
        const before = other.scrollLeft;
        other.scrollLeft = share * (other.scrollWidth - other.clientWidth);
        if (other.scrollLeft !== before) followed.add(other);
      }
    });
  }
}

function sentenceArticle(sentence, trees, differing) {
  const panes = trees.map((tree) => scrollable(`The tree from ${tree.decoder}`, tree.svg));
  scrollTogether(panes);
  const warnings = new Set(trees.flatMap((tree) => all(tree.svg, ".note").map((note) => note.textContent)));
  const article = element("article", {},
    sourceHeading(sentence),
    ...[...warnings].map((text) => element("p", { class: "warning" }, text)),
    relationList(sentence),
    ...trees.map((tree, i) => element("figure", {}, element("figcaption", {}, tree.decoder), panes[i])),
    differing.length > 0 ? attachmentTable(trees, differing) : "",
    element("details", { class: "hint" }, element("summary", {}, "Every word, as a table"), wordTable(sentence)));
  markUnderPointer(article);
  return article;
}

// A text in a language with no model has no words, and a warning that says so.
const isUnannotated = (sentence) => sentence.words.length === 0;

const unannotatedArticle = (sentence) =>
  element("article", {},
    sourceHeading(sentence),
    ...sentence.warnings.map(({ message }) => element("p", { class: "warning" }, message)));

function verdict(decoders, { words, differences, unmatched }) {
  if (words + unmatched === 0) return "Nothing was parsed.";
  if (decoders === 1) return `${plural(words, "word")} parsed.`;
  const apart = `The second decoder tokenizes ${plural(unmatched, "sentence")} differently, and is not shown there.`;
  const compared = differences === 0
    ? `The decoders agree on all ${plural(words, "word")}.`
    : `The decoders differ on ${differences} of ${plural(words, "word")}, marked with thick orange arcs.`;
  return [words > 0 && compared, unmatched > 0 && apart].filter(Boolean).join(" ");
}

// Fills the container with the first decoder's sentences, each with the trees of one or two decoders, and returns
// a summary. Two models may tokenize plain text differently, so trees are paired by their words.
export function showComparison(container, sentences, drawings) {
  const [firsts, seconds = []] = drawings.map((drawing) =>
    all(drawing.picture, ".sentence").map((sentence) => extractTree(drawing, sentence)));
  const fits = (tree, i) => isUnannotated(sentences[i]) || tree.words.length === sentences[i].words.length;
  if (firsts.length !== sentences.length || !firsts.every(fits)) {
    throw new Error("The decoder was swapped just now. Parse again.");
  }
  const unpaired = Map.groupBy(seconds, formsOf);
  const counts = { words: 0, differences: 0, unmatched: 0 };
  container.replaceChildren(...firsts.map((first, index) => {
    if (isUnannotated(sentences[index])) return unannotatedArticle(sentences[index]);
    const trees = [first, unpaired.get(formsOf(first))?.shift()].filter(Boolean);
    const differing = markDifferences(trees);
    if (trees.length === drawings.length) counts.words += first.words.length;
    else counts.unmatched++;
    counts.differences += differing.length;
    return sentenceArticle(sentences[index], trees, differing);
  }));
  firsts.forEach((tree, index) => isUnannotated(sentences[index]) || addLemmas(tree, sentences[index]));
  return [
    verdict(drawings.length, counts),
    container.querySelector(".extra") && "Dashed green arcs add to the tree.",
    container.querySelector("[data-confidence]") && "The fainter an arc, the less sure its decoder is.",
  ].filter(Boolean).join(" ");
}
