// Prints what today's API breaks of a release's, and fails if there is any.
// Usage: check.js LIST_API RELEASE RELEASE_FOLDER TODAY_FOLDER PACKAGE...
import fs from "node:fs";
import { compare } from "./compare.js";

const [lister, release, releaseFolder, todayFolder, ...promised] = process.argv.slice(2);
const allowances = JSON.parse(fs.readFileSync(new URL("compatible.json", import.meta.url), "utf8"))[release] ?? [];
const { held, breaks } = compare(lister, releaseFolder, todayFolder, promised, allowances);

for (const { item, message } of breaks) console.error(`${item}: ${message}\n`);
if (breaks.length > 0) {
  console.error(`The API of ${release} is broken. If no user's code can tell, add the change to tests/promise/compatible.json`);
  console.error(`under "${release}", as { "was": "…", "now": "…", "reason": "…" }.`);
  process.exitCode = 1;
} else {
  console.log(`All ${held} lines of the API of ${release} hold.`);
}
