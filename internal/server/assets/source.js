import { element } from "./dom.js";

// Returns the IDs of a phrase's words. Its offsets count in the document, and theirs in the sentence.
export function wordsIn(phrase, sentence) {
  const shift = sentence.start ?? 0;
  const isInside = (word) => word.start + shift >= phrase.start && word.end + shift <= phrase.end;
  return sentence.words.filter(isInside).map((word) => word.id);
}

// Returns a sentence's text without its markup, and its words with their places in that.
function withoutMarkup({ text, plain, words }) {
  if (plain === undefined) return { text, words };
  let [done, characters, before] = [0, 0, {}];
  const place = (word, i) => {
    const at = plain.indexOf(word.form, done);
    // A word that the text does not spell, such as the "le" of "du", shares the place of its token.
    if (at < 0 || plain.slice(done, at).trim() !== "") {
      if (i > 0 && word.start === words[i - 1].start) return { ...word, ...before };
      return placeText(word, plain.slice(done).match(/\s*(\S*)/)[1]);
    }
    return placeText(word, word.form);
  };
  const placeText = (word, written) => {
    const at = plain.indexOf(written, done);
    const start = characters + [...plain.slice(done, at)].length;
    [done, characters] = [at + written.length, start + [...written].length];
    before = { start, end: characters };
    return { ...word, ...before };
  };
  return { text: plain, words: words.map(place) };
}

// Shows a sentence as a reader sees it, with an element for each word. Offsets count code points, which a
// JavaScript string does not. Words that share their text, as "de" and "le" do in "du", share an element.
export function sourceHeading(sentence) {
  const { text, words } = withoutMarkup(sentence);
  const characters = [...text];
  const heading = element("h3", { class: "source", dir: "auto" });
  const elements = new Map();
  let [done, last] = [0, null];
  for (const { id, start, end } of words) {
    if (start === undefined) continue;
    if (start < done) {
      last.dataset.words += ` ${id}`;
    } else {
      last = element("span", { "data-words": id }, characters.slice(start, end).join(""));
      heading.append(characters.slice(done, start).join(""), last);
      done = end;
    }
    elements.set(id, last);
  }
  heading.append(characters.slice(done).join(""));
  addLayers(sentence, (phrase) => wordsIn(phrase, sentence).map((id) => elements.get(id)));
  return heading;
}

// Wraps each entity, and notes each referent after the words that refer to it. The style sheet shows the
// notes, so that they are no part of the text that a reader copies.
function addLayers({ entities, references }, elementsOf) {
  for (const entity of entities) {
    const words = elementsOf(entity);
    if (words.length === 0) continue;
    const range = new Range();
    range.setStartBefore(words[0].closest(".entity") ?? words[0]);
    range.setEndAfter(words.at(-1).closest(".entity") ?? words.at(-1));
    range.surroundContents(element("mark", { class: "entity", "data-type": entity.type }));
  }
  for (const reference of references) {
    const word = elementsOf(reference).at(-1);
    const note = element("small", { class: "referent", "data-referent": reference.referent.lemma });
    (word?.closest(".entity") ?? word)?.after(note);
  }
}

const wordsOf = (node) => node?.dataset.words.split(" ") ?? [];

// Whatever has data-words stands for those words of the article's sentence. While it is under the pointer or has
// the focus, they are marked in the text and in the trees. A click, Enter or Space scrolls a long tree to them.
export function markUnderPointer(article) {
  const words = [...article.querySelectorAll(".source span, .word[data-words]")];
  const pointedAt = (event) => event.target.closest("[data-words]");
  const mark = (node) => {
    const ids = new Set(wordsOf(node));
    for (const word of words) word.classList.toggle("marked", wordsOf(word).some((id) => ids.has(id)));
  };
  // A press also moves the focus, which changes the marks before the click arrives. So they are made again here.
  const reveal = (node) => {
    mark(node);
    const word = article.querySelector(".word.marked");
    if (word && !node.closest("svg")) scrollTo(word);
  };
  for (const name of ["pointerover", "focusin"]) article.addEventListener(name, (event) => mark(pointedAt(event)));
  // A finger leaves as soon as it is lifted, so its mark stays until the next touch.
  article.addEventListener("pointerleave", (event) => event.pointerType === "touch" || mark(null));
  article.addEventListener("focusout", () => mark(null));
  article.addEventListener("click", (event) => reveal(pointedAt(event)));
  article.addEventListener("keydown", (event) => {
    if (!pointedAt(event) || !["Enter", " "].includes(event.key)) return;
    event.preventDefault(); // Space would scroll the page.
    reveal(pointedAt(event));
  });
}

function scrollTo(word) {
  const pane = word.closest(".scroll");
  const [box, paneBox] = [word.getBoundingClientRect(), pane.getBoundingClientRect()];
  pane.scrollLeft += box.left + box.width / 2 - (paneBox.left + paneBox.width / 2);
}
