export const byId = (id) => document.getElementById(id);

// Makes an element. A string among the children is always text, never markup.
export function element(name, attributes, ...children) {
  const made = document.createElement(name);
  for (const [key, value] of Object.entries(attributes)) made.setAttribute(key, value);
  made.append(...children);
  return made;
}

// Wraps what may be wider than the screen, so that it scrolls on its own, also by keyboard.
export function scrollable(label, content) {
  return element("div", { class: "scroll", tabindex: 0, role: "group", "aria-label": label }, content);
}

// Changes the text of a node that may have the reader's selection in it. A new text node would end the selection,
// so only the words that differ are edited. Each is inserted before the old one is deleted, which leaves a
// selection of the old word on the new one.
export function setText(node, text) {
  const content = node.firstChild ?? node.appendChild(new Text());
  const [before, after] = [content.data, text].map((whole) => whole.split(/(\s+)/));
  let at = 0;
  for (let i = 0; i < Math.max(before.length, after.length); i++) {
    const [old, word] = [before[i] ?? "", after[i] ?? ""];
    if (old !== word) {
      content.insertData(at, word);
      content.deleteData(at + word.length, old.length);
    }
    at += word.length;
  }
}

// Gives a parent a child for each item, and keeps the children that it has, for the same reason.
export function setChildren(parent, name, items, update = setText) {
  while (parent.children.length > items.length) parent.lastElementChild.remove();
  items.forEach((item, i) => update(parent.children[i] ?? parent.appendChild(element(name, {})), item));
}
