// What every part of the page uses: elements, requests, files, and the state that outlives a reload.

export const byId = (id) => document.getElementById(id);
export const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
export const failure = (message) => ({ errors: [{ key: "", place: "", message }] });
export const inWords = (key) => key.replaceAll("_", " ");
const MAX_FILE_BYTES = 5 * 2 ** 20;

export function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children.filter(Boolean));
  return made;
}

export const button = (words, onclick) => element("button", { type: "button", onclick }, words);

// `options` are pairs of a value and its words. The choice stays if it is still among them.
export function offer(select, options, chosen = select.value) {
  select.replaceChildren(...options.map(([value, words]) => new Option(words, value, false, value === chosen)));
  return select;
}

export async function ask(action, sent = {}) {
  try {
    const answer = await fetch(`api/${action}`, { method: "POST", body: JSON.stringify(sent) });
    return answer.ok ? await answer.json() : failure(await answer.text());
  } catch {
    return failure("The server has stopped. Start jointlab serve again.");
  }
}

export async function uploaded(file) {
  if (file.size > MAX_FILE_BYTES) return failure(`${file.name}: larger than the limit of 5 MB`);
  const bytes = new Uint8Array(await file.arrayBuffer());
  return { name: file.name, content: btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join("")) };
}

export function download(name, content) {
  element("a", { href: URL.createObjectURL(new Blob([content])), download: name }).click();
}

// By joint: its form, and the view of its field. It belongs to this tab.
export const kept = { forms: {}, views: {}, tasks: {}, task: "check", ...JSON.parse(sessionStorage.getItem("jointlab") ?? "{}") };

export function keep() {
  for (const state of [kept, { ...kept, lab: null }]) { // a large lab file may not fit
    try {
      return sessionStorage.setItem("jointlab", JSON.stringify(state));
    } catch {}
  }
}
