// Gives the oldest browsers that Hopscope supports the few newer things that the page uses. Workers have none of these.
// tests/support/oldest-browsers.mjs lists them, and finds any other.
(() => {
  const supply = (owner, name, description) => name in owner || Object.defineProperty(owner, name, description);

  supply(Map, "groupBy", {
    value(items, keyOf) {
      const groups = new Map();
      for (const item of items) {
        const key = keyOf(item);
        if (!groups.has(key)) groups.set(key, []);
        groups.get(key).push(item);
      }
      return groups;
    },
  });

  supply(Array.prototype, "toSorted", {
    value(compare) {
      return [...this].sort(compare);
    },
  });

  const ARIA = "Busy Checked Current Disabled Expanded Hidden Invalid Label Pressed Selected Sort ValueMax ValueMin ValueNow ValueText";
  for (const name of ["role", ...ARIA.split(" ").map((word) => `aria${word}`)]) {
    const attribute = name.replace("aria", "aria-").toLowerCase();
    supply(Element.prototype, name, {
      get() {
        return this.getAttribute(attribute);
      },
      set(value) {
        if (value === null || value === undefined) this.removeAttribute(attribute);
        else this.setAttribute(attribute, value);
      },
    });
  }

  if (!("popover" in HTMLElement.prototype)) import("../runtime/popover/popover.min.js");
})();
