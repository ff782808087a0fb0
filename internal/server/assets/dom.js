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
