// Where the focus and the scroll bars go when the page changes.

/** Once the page has been drawn again. @param {string} selector */
export function focusSoon(selector) {
  setTimeout(() => {
    const found = document.querySelector(selector);
    if (found instanceof HTMLElement) found.focus();
  });
}

/** Of the preset's panel, which is about to show something else. */
export function showTop() {
  document.querySelector(".scroll")?.scrollTo(0, 0);
}

/** The preset in the list, and a kit's key, with one key to the left of it. */
export function showCurrent() {
  document.querySelector(".library [aria-current]")?.scrollIntoView({ block: "nearest" });
  const pad = document.querySelector(".pads [aria-current]");
  if (pad instanceof HTMLElement) pad.parentElement?.scrollTo(pad.offsetLeft - pad.offsetWidth, 0);
}
