import { element } from "./dom.js";

const all = (node, selector) => [...node.querySelectorAll(selector)];
const plural = (n, noun) => `${n} ${noun}${n === 1 ? "" : "s"}`;
const arcKey = ({ dataset }) => `${dataset.dependent} ${dataset.head} ${dataset.label}`;

// Takes one sentence out of a decoder's picture, as a picture of its own.
function cutTree({ decoder, picture }, sentence) {
  const { width, height } = sentence.dataset;
  const svg = picture.cloneNode(false);
  const description = `The tree from ${decoder}`;
  const attributes = { width, height, viewBox: `0 0 ${width} ${height}`, role: "img", "aria-label": description };
  for (const [key, value] of Object.entries(attributes)) svg.setAttribute(key, value);
  sentence.removeAttribute("transform");
  svg.append(sentence);
  return { decoder, svg, arcs: all(svg, ".arc"), words: all(svg, ".word") };
}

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
  const describe = ({ dataset: { head, label, confidence } }) =>
    (head === "0" ? label : `${label} of ${name(head)}`) + (confidence ? `, confidence ${confidence}` : "");
  const cell = (tree, id) => tree.arcs.filter((arc) => Number(arc.dataset.dependent) === id).map(describe).join("; ");
  const row = (kind, texts) => element("tr", {}, ...texts.map((text) => element(kind, {}, text)));
  return scrollable("Heads and labels", element("table", {},
    element("thead", {}, row("th", ["Word", ...trees.map((tree) => tree.decoder)])),
    element("tbody", {}, ...ids.map((id) => row("td", [name(id), ...trees.map((tree) => cell(tree, id))])))));
}

function scrollable(label, content) {
  return element("div", { class: "scroll", tabindex: 0, role: "group", "aria-label": label }, content);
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

function sentenceArticle(trees, differing) {
  const panes = trees.map((tree) => scrollable(`The tree from ${tree.decoder}`, tree.svg));
  scrollTogether(panes);
  const warnings = new Set(trees.flatMap((tree) => all(tree.svg, ".note").map((note) => note.textContent)));
  const everyWord = trees[0].words.map((_, index) => index + 1);
  return element("article", {},
    element("h3", {}, trees[0].svg.querySelector("title").textContent),
    ...[...warnings].map((text) => element("p", { class: "warning" }, text)),
    ...trees.map((tree, i) => element("figure", {}, element("figcaption", {}, tree.decoder), panes[i])),
    differing.length > 0 ? attachmentTable(trees, differing) : "",
    element("details", { class: "hint" }, element("summary", {}, "Every word, as a table"), attachmentTable(trees, everyWord)));
}

// Fills the container with the trees of one or two decoders, and returns a summary.
export function showComparison(container, drawings) {
  const byDecoder = drawings.map((drawing) => all(drawing.picture, ".sentence").map((sentence) => cutTree(drawing, sentence)));
  let [words, differences] = [0, 0];
  container.replaceChildren(...byDecoder[0].map((_, index) => {
    const trees = byDecoder.map((sentences) => sentences[index]);
    const differing = markDifferences(trees);
    words += trees[0].words.length;
    differences += differing.length;
    return sentenceArticle(trees, differing);
  }));
  const faint = container.querySelector("[data-confidence]") ? " The fainter an arc, the less sure its decoder is." : "";
  if (drawings.length === 1) return `${plural(words, "word")} parsed.${faint}`;
  if (differences === 0) return `The decoders agree on all ${plural(words, "word")}.${faint}`;
  return `The decoders differ on ${differences} of ${plural(words, "word")}, marked with thick orange arcs.${faint}`;
}
