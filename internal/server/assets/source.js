import { element } from "./dom.js";

// Shows a sentence as it was written, with an element for each word. Offsets count code points, which a
// JavaScript string does not. Words that share their text, as "de" and "le" do in "du", share an element.
export function sourceHeading(sentence) {
  const characters = [...sentence.text];
  const heading = element("h3", { class: "source", dir: "auto" });
  let done = 0;
  for (const { id, start, end } of sentence.words) {
    if (start === undefined) continue;
    if (start < done) {
      heading.lastChild.dataset.words += ` ${id}`;
      continue;
    }
    const word = element("span", { "data-words": id }, characters.slice(start, end).join(""));
    heading.append(characters.slice(done, start).join(""), word);
    done = end;
  }
  heading.append(characters.slice(done).join(""));
  return heading;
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
