// Fetches the page again every second, and swaps its content in where it has changed.
"use strict";

const PAUSE_MS = 1000;
const PATIENCE_MS = 10000;

/** @type {(root: Document, selector: string) => HTMLElement} */
const element = (root, selector) => /** @type {HTMLElement} */ (root.querySelector(selector));

/** @returns {Promise<void>} */
async function refresh() {
  const patience = new AbortController();
  const timer = setTimeout(() => patience.abort(), PATIENCE_MS);
  try {
    const response = await fetch(location.href, { signal: patience.signal });
    const page = new DOMParser().parseFromString(await response.text(), "text/html");
    const [shown, fresh] = [element(document, "main"), element(page, "main")];
    if (!fresh.isEqualNode(shown)) {
      shown.replaceWith(fresh);
      document.title = page.title;
    }
    element(document, "#lost").hidden = true;
  } catch {
    element(document, "#lost").hidden = false;
  }
  clearTimeout(timer);
  setTimeout(refresh, PAUSE_MS);
}

setTimeout(refresh, PAUSE_MS);
