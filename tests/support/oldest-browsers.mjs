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

// A member's owner is not known from the text, so a name is refused if it is new in a common owner and old in none.
const COMMON = /^(Array|String|Set|Map|Promise|Iterator|TypedArray|ArrayBuffer|RegExp|Blob|Response|Document|Node|Navigator|Window|Range|CanvasRenderingContext2D|Element|HTML\w*Element|SVG\w*Element|IDB\w+|StorageManager|\w*Event)$/;
const globals = [], statics = [], lacking = new Set(), old = new Set();
for (const [owner, members] of Object.entries({ ...data.api, ...data.javascript.builtins })) {
  if (members.__compat && isLacking(members)) globals.push(owner);
  for (const [key, member] of Object.entries(members)) {
    if (!member.__compat) continue;
    const property = key.replace(/_static$/, "");
    if (!isLacking(member)) {
      old.add(property);
      continue;
    }
    statics.push({ object: owner, property });
    if (owner === "Window") globals.push(property);
    const isStatic = key !== property || /sec-\w+\.(?!prototype)\w+$/.test(member.__compat.spec_url);
    if (COMMON.test(owner) && !isStatic && !member.__compat.status?.experimental && member.__compat.status?.standard_track) lacking.add(property);
  }
}
const members = [...statics, ...[...lacking].filter((name) => !old.has(name)).map((property) => ({ property }))];

function scriptFindings(file) {
  const isSupplied = ({ object, property }) => SUPPLIED.test(object ? `${object}.${property}` : property);
  const refused = ALONE.includes(basename(file)) ? members : members.filter((member) => !isSupplied(member));
  const config = {
    languageOptions: { ecmaVersion: 2022 }, // the last edition whose syntax all of them read
    linterOptions: { noInlineConfig: true },
    rules: { "no-restricted-globals": [2, ...new Set(globals)], "no-restricted-properties": [2, ...new Set(refused)] },
  };
  return new Linter().verify(readFileSync(file, "utf8"), config).filter(({ severity }) => severity === 2)
    .map(({ message, line }) => ({ file, line, feature: message.match(/'(.+?)'/)?.[1] ?? message }));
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
