// Fetches the page again every second, and swaps its content in where it has changed.
"use strict";

const PAUSE_MS = 1000;
const PATIENCE_MS = 10000;

async function refresh() {
  try {
    const response = await fetch(location.href, { signal: AbortSignal.timeout(PATIENCE_MS) });
    const page = new DOMParser().parseFromString(await response.text(), "text/html");
    const [shown, fresh] = [document, page].map((root) => root.querySelector("main"));
    if (!fresh.isEqualNode(shown)) {
      shown.replaceWith(fresh);
      document.title = page.title;
    }
    document.getElementById("lost").hidden = true;
  } catch {
    document.getElementById("lost").hidden = false;
  }
  setTimeout(refresh, PAUSE_MS);
}

setTimeout(refresh, PAUSE_MS);
