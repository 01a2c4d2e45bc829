// Runs the contestants in turn, prints the tables and writes target/bench.json.
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { footprint, procedures } from "./building.js";
import { checking } from "./checking.js";
import { median, output, pairwise, release, spread, table } from "./figures.js";
import { instructions, rpc } from "./requests.js";
import { worker } from "./worker.js";

function formatting() {
  const [{ rows, scaling }, ratios] = [JSON.parse(output(`${release}/formatting`)), {}];
  const { "ours, lent": lent, "ours, kept": kept, ...plain } = rows.static;
  Object.assign(rows, { static: plain, static_lent: { ...plain, ours: lent }, static_kept: { ours: kept } });
  const line = ([row, { ours, ...peers }]) => {
    const ranked = Object.entries(peers).sort(([, a], [, b]) => median(a) - median(b));
    const [overPlain, best] = [pairwise(ours, rows.static.ours), ranked.length > 0 && pairwise(ranked[0][1], ours)];
    Object.assign(ratios, row !== "static" && { [`${row}_over_plain`]: median(overPlain) }, best && { [`${row}_vs_best_peer`]: median(best) });
    return [row, median(ours).toFixed(0), spread(overPlain), best ? spread(best) : "", ranked.map(([name, times]) => `${name} ${median(times).toFixed(0)}`).join(", ")];
  };
  table([["message", "ours, ns", "over our plain one", "best peer over ours", "peers, ns"], ...Object.entries(rows).map(line)]);
  console.log(`Two threads against one: ${spread(scaling)}\n`);
  return ratios;
}

function loading() {
  const row = ({ name, bytes, milliseconds, kept, peak, stalls }) => [name, (bytes / 1024).toFixed(0), spread(milliseconds, 1), (kept / bytes).toFixed(1), (Math.max(peak, kept) / bytes).toFixed(1), median(stalls).toFixed(1)];
  const rows = JSON.parse(output(`${release}/loading`, process.env.CATALOGS?.split(" ")));
  table([["catalog", "file, KiB", "load, ms", "memory kept, times the file", "at the peak", "longest 1 ms sleep, ms"], ...rows.map(row)]);
}

function tenants() {
  const { tenants: count, kib } = JSON.parse(output(`${release}/tenants`));
  table([["tenants with 20 overrides", "resident memory, MiB"], [String(count), (kib / 1024).toFixed(0)]]);
}

function keys() {
  const { plain, checked } = checking(path.resolve(process.env.CARGO_TARGET_DIR, "checking"));
  table([["2,000 uses of 20,000 keys", "cargo check, s"], ["plain strings", plain.toFixed(1)], ["`t!`", checked.toFixed(1)]]);
}

const parts = { formatting, instructions, rpc, loading, tenants, footprint, procedures, keys, worker };
const ratios = {};
console.log(`${os.cpus().length} cores of ${os.cpus()[0].model}, ${output("rustc", ["--version"]).trim()}, Node ${process.version}\n`);
for (const name of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(parts)) {
  Object.assign(ratios, await parts[name]());
  if (Object.keys(ratios).length === 0) continue;
  fs.mkdirSync("../target", { recursive: true });
  fs.writeFileSync("../target/bench.json", `${JSON.stringify(ratios, null, 2)}\n`);
}
console.log(ratios);
