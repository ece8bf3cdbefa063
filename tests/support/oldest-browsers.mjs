// Prints, as JSON, what the given scripts and style sheets use that the oldest supported browsers lack.
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { basename } from "node:path";

const { oldest, files } = JSON.parse(readFileSync(0, "utf8"));
const require = createRequire(`${process.cwd()}/`);
const { Linter } = require("eslint");
const data = require("@mdn/browser-compat-data");
const postcss = require("postcss");
const doiuse = require("doiuse");

// What static/older-browsers.js supplies. These scripts run without it.
const SUPPLIED = /^(Map\.groupBy|toSorted|role|popover|(show|hide|toggle)Popover|aria(Busy|Checked|Current|Disabled|Expanded|Hidden|Invalid|Label|Pressed|Selected|Sort|Value(Max|Min|Now|Text)))$/;
const ALONE = ["embed.js", "grids.js", "guard.js", "service-worker.js", "settings.js", "site-files.js", "worker.js"];

function isLacking({ __compat: feature }) {
  return Object.entries(oldest).some(([browser, version]) =>
    ![feature.support[browser]].flat().some(({ version_added: added, flags, prefix, alternative_name: other }) =>
      !flags && !prefix && !other && parseFloat(String(added).replace("≤", "")) <= version));
}

// The text does not tell whose member a name is. So a name is refused if it is new in a common owner and old in none.
const OF_PAGES = /^(Document|Element|HTMLElement|Navigator|Node)$/;
const COMMON = /^(Array|ArrayBuffer|Blob|CanvasRenderingContext2D|HTML\w+Element|IDB\w+|Iterator|Map|Promise|RegExp|Response|Set|StorageManager|String|TypedArray|\w*Event)$/;
const [globals, statics, properties, methods, old] = Array.from({ length: 5 }, () => new Set());
for (const [owner, members] of [...Object.entries(data.api), ...Object.entries(data.javascript.builtins)]) {
  if (members.__compat && isLacking(members)) globals.add(owner);
  for (const [key, member] of Object.entries(members).filter(([, member]) => member.__compat)) {
    const name = key.replace(/_static$/, "");
    if (!isLacking(member)) {
      old.add(name);
      continue;
    }
    statics.add(`${owner}.${name}`);
    if (owner === "Window") globals.add(name);
    const isStatic = key !== name || /sec-\w+\.(?!prototype)\w+$/.test(member.__compat.spec_url);
    if (OF_PAGES.test(owner) && !isStatic) properties.add(name);
    if (COMMON.test(owner) && !isStatic) methods.add(name);
  }
}

const tooNew = {
  create: ({ report, sourceCode }) => ({
    Program(program) {
      for (const { identifier } of sourceCode.getScope(program).through) {
        if (globals.has(identifier.name)) report({ node: identifier, message: identifier.name });
      }
    },
    "MemberExpression[computed=false]"(node) {
      const { name } = node.property;
      const isMethod = node.parent.callee === node && !node.parent.optional; // a call with ?. does no harm
      if (statics.has(`${node.object.name}.${name}`)) report({ node, message: `${node.object.name}.${name}` });
      else if (!old.has(name) && (properties.has(name) || (isMethod && methods.has(name)))) report({ node, message: name });
    },
  }),
};
const config = {
  languageOptions: { ecmaVersion: 2022 }, // the last edition whose syntax all of them read
  plugins: { browsers: { rules: { tooNew } } },
  rules: { "browsers/tooNew": "error" },
};

function scriptFindings(file) {
  return new Linter().verify(readFileSync(file, "utf8"), config, { allowInlineConfig: false })
    .filter(({ message }) => ALONE.includes(basename(file)) || !SUPPLIED.test(message))
    .map(({ message, line }) => ({ file, line, feature: message }));
}

async function styleFindings(file) {
  const found = [];
  const onFeatureUsage = ({ feature, featureData, usage }) => featureData.missing && found.push({ file, line: usage.source.start.line, feature });
  const browsers = Object.entries(oldest).map((pair) => pair.join(" "));
  await postcss(doiuse({ browsers, onFeatureUsage })).process(readFileSync(file, "utf8"), { from: file });
  return found;
}

const findings = await Promise.all(files.map((file) => (file.endsWith(".css") ? styleFindings(file) : scriptFindings(file))));
console.log(JSON.stringify(findings.flat()));
