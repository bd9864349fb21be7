// @ts-check
// The query editor: completion of terms, Ctrl+Enter, and the cursor at a syntax error.
"use strict";

const MAX_CHOICES = 8;
/** Longer addresses do not pass every proxy. */
const MAX_ADDRESS_LENGTH = 7000;

const editor = /** @type {HTMLTextAreaElement} */ (document.getElementById("query"));
const list = /** @type {HTMLUListElement} */ (document.getElementById("completions"));
const form = /** @type {HTMLFormElement} */ (editor.form);
const terms = (editor.dataset.terms ?? "").split(" ").sort();

/** @type {string[]} */
let choices = [];
let chosen = 0;

/** @returns {string | undefined} The prefixed name that ends at the cursor. */
function typed() {
  return /(?:^|[^\w:-])([A-Za-z][\w-]*:\w*)$/.exec(editor.value.slice(0, editor.selectionStart))?.[1];
}

/** @param {string[]} names @param {number} index */
function offer(names, index = 0) {
  [choices, chosen] = [names, index];
  list.replaceChildren(...names.map((name, position) => {
    const item = document.createElement("li");
    Object.assign(item, { id: `choice-${position}`, role: "option", textContent: name });
    item.setAttribute("aria-selected", String(position === index));
    item.addEventListener("mousedown", (event) => {
      event.preventDefault();
      complete(name);
    });
    return item;
  }));
  list.hidden = names.length === 0;
  editor.setAttribute("aria-activedescendant", list.hidden ? "" : `choice-${index}`);
}

/** @param {string} name */
function complete(name) {
  const end = editor.selectionStart;
  editor.setRangeText(name, end - (typed() ?? "").length, end, "end");
  offer([]);
}

editor.addEventListener("input", () => {
  const start = typed();
  if (start === undefined || terms.includes(start)) return offer([]);
  const [prefix, part] = start.split(":");
  /** @param {string} name */
  const position = (name) => name.toLowerCase().indexOf(part.toLowerCase(), prefix.length + 1);
  const matching = terms.filter((name) => name.startsWith(`${prefix}:`) && position(name) >= 0);
  offer(matching.sort((a, b) => position(a) - position(b) || a.length - b.length).slice(0, MAX_CHOICES));
});

editor.addEventListener("keydown", (event) => {
  if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) form.requestSubmit();
  else if (choices.length === 0) return;
  else if (event.key === "Enter" || event.key === "Tab") complete(choices[chosen]);
  else if (event.key === "ArrowDown") offer(choices, (chosen + 1) % choices.length);
  else if (event.key === "ArrowUp") offer(choices, (chosen + choices.length - 1) % choices.length);
  else if (event.key === "Escape") offer([]);
  else return;
  event.preventDefault();
});

for (const event of ["blur", "click"]) editor.addEventListener(event, () => offer([]));

form.addEventListener("submit", () => {
  form.method = encodeURIComponent(editor.value).length > MAX_ADDRESS_LENGTH ? "post" : "get";
});

const place = /line (\d+), column (\d+)/.exec(document.getElementById("error")?.textContent ?? "");
if (place) {
  const linesBefore = editor.value.split("\n").slice(0, Number(place[1]) - 1);
  const offset = linesBefore.reduce((sum, line) => sum + line.length + 1, Number(place[2]) - 1);
  editor.focus();
  editor.setSelectionRange(offset, offset);
}
