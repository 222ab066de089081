// Building the page. Whatever a user or the server wrote goes in as text, never as markup.

export const $ = (id) => document.getElementById(id);

function filled(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children);
  return node;
}

export const html = (tag, attributes = {}, ...children) =>
  filled(document.createElement(tag), attributes, children);

export const svg = (tag, attributes = {}, ...children) =>
  filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

export const counted = (count, noun) =>
  `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;

export function verdict(box, isGood, headline, ...details) {
  box.classList.toggle("bad", !isGood);
  box.replaceChildren(html("strong", {}, headline), " ", ...details);
}

export function onSubmit(form, action) {
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    action();
  });
}

/** Gives a function that runs a task, cancels the one before, and shows a failure in `errorBox`. */
export function latestOnly(errorBox) {
  let running;
  return async (task) => {
    running?.abort();
    const { signal } = (running = new AbortController());
    try {
      await task(signal);
      if (!signal.aborted) errorBox.textContent = "";
    } catch (error) {
      if (!signal.aborted) errorBox.textContent = error.message;
    }
  };
}
