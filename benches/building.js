// What the SDK costs to build, in CPU time, which other work on the machine disturbs less than it does the clock.
// With BASELINE=commit, that commit is built beside the working tree.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { median, output, table } from "./figures.js";

const [PROCEDURES, ROUNDS] = [300, 3];
const root = path.resolve(import.meta.dirname, "..");

/** User and system seconds of a `cargo build`, with all that it starts. @type {(cwd: string, flags: string[], env?: object) => number} */
function build(cwd, flags, env = {}) {
  const script = 'TIMEFORMAT="%U %S"; time cargo build --quiet "$@"';
  const { status, stderr } = spawnSync("bash", ["-c", script, "bash", ...flags], { cwd, encoding: "utf8", env: { ...process.env, LC_ALL: "C", ...env } });
  if (status !== 0) throw new Error(stderr);
  const [user, system] = stderr.trim().split(/\s/).slice(-2).map(Number);
  return user + system;
}

/** Calls `measure` with a temporary folder, and the baseline's sources if there is one. @param {(folder: string, baseline?: string) => object} measure */
function besideBaseline(measure) {
  const [folder, commit] = [fs.mkdtempSync(path.join(os.tmpdir(), "building-")), process.env.BASELINE];
  try {
    if (commit) output("tar", ["-xC", folder], { input: output("git", ["archive", "--prefix=baseline/", commit], { cwd: root, encoding: "buffer", maxBuffer: 1 << 28 }) });
    return measure(folder, commit && `${folder}/baseline`);
  } finally {
    fs.rmSync(folder, { recursive: true });
  }
}

/** @type {(value: number, baseline: number | undefined, digits: number) => string} */
const withShare = (value, baseline, digits) => value.toFixed(digits) + (baseline ? ` (${Math.round((100 * value) / baseline)}%)` : "");

/** A clean release build of the smallest real server. */
export const footprint = () => besideBaseline((folder, baseline) => {
  const measure = (sources, flags) => {
    const seconds = build(`${sources}/benches`, ["--release", "--package=footprint", `--target-dir=${folder}/target`, ...flags]);
    const { size } = fs.statSync(`${folder}/target/release/footprint`);
    fs.rmSync(`${folder}/target`, { recursive: true });
    return { seconds, mebibytes: size / 2 ** 20 };
  };
  const base = baseline ? measure(baseline, []) : undefined;
  const choices = { default: [], ring: ["--no-default-features", "--features=ring"], none: ["--no-default-features"] };
  const rows = Object.entries(choices).map(([name, flags]) => [name, measure(root, flags)]);
  if (base) rows.unshift([`default, at ${process.env.BASELINE}`, base]);
  const line = ([name, { seconds, mebibytes }]) => [name, withShare(seconds, base?.seconds, 0), withShare(mebibytes, base?.mebibytes, 1)];
  table([["features", "clean release build, CPU s", "stripped binary, MiB"], ...rows.map(line)]);
});

/** A server in which each procedure has an input type of its own. `edit` changes one handler. @param {number} edit */
function app(edit) {
  const numbers = Array.from({ length: PROCEDURES }, (_, number) => number);
  const procedure = (number) => `
    #[derive(serde::Deserialize, schemars::JsonSchema)]
    struct Input${number} { id: u32, name: String, tags: Vec<String>, note: Option<String> }
    async fn handler${number}(ctx: Context<()>, input: Input${number}) -> Result<String, RpcError> {
        Ok(ctx.t(format!("{} {} {:?} {:?} ${number === 0 ? edit : ""}", input.id, input.name, input.tags, input.note)))
    }`;
  const route = (number) => `let router = router.route("p${number}", locale_procedure().${number % 2 ? "mutation" : "query"}(handler${number}));`;
  return `use server_sdk::{Context, Router, RpcError, RpcService, create_server_i18n, locale_procedure};
    ${numbers.map(procedure).join("")}
    fn main() {
        let router = Router::new();
        ${numbers.map(route).join("\n")}
        _ = std::hint::black_box(RpcService::with_state(router, create_server_i18n("./locales", "en").unwrap(), ()));
    }`;
}

/** Debug builds of that server alone, with its dependencies built already. */
export const procedures = () => besideBaseline((folder, baseline) => {
  const measure = (sources, name) => {
    const crate = `${folder}/${name}`;
    fs.mkdirSync(crate);
    fs.copyFileSync(`${sources}/Cargo.lock`, `${crate}/Cargo.lock`);
    fs.writeFileSync(
      `${crate}/Cargo.toml`,
      `[package]\nname = "${name}"\nedition = "2024"\n[[bin]]\nname = "${name}"\npath = "main.rs"\n[workspace]
      [dependencies]\nschemars = "1"\nserde = { version = "1", features = ["derive"] }
      server-sdk = { path = ${JSON.stringify(`${sources}/server-sdk`)}, default-features = false }`,
    );
    const target = path.resolve(process.env.CARGO_TARGET_DIR, "procedures");
    const rebuild = (edit) => (fs.writeFileSync(`${crate}/main.rs`, app(edit)), build(crate, [`--target-dir=${target}`], { CARGO_INCREMENTAL: "1" }));
    rebuild(0);
    const rounds = Array.from({ length: ROUNDS }, (_, round) => {
      fs.rmSync(`${target}/debug/incremental`, { recursive: true });
      return [rebuild(2 * round + 1), rebuild(2 * round + 2)];
    });
    return [0, 1].map((column) => median(rounds.map((round) => round[column])));
  };
  const [base, ours] = [baseline ? measure(baseline, "earlier") : undefined, measure(root, "current")];
  const line = (name, times) => [name, ...times.map((seconds, column) => withShare(seconds, base?.[column], 1))];
  const head = [`${PROCEDURES} procedures`, "the whole crate, CPU s", "after an edit to one handler, CPU s"];
  table([head, ...(base ? [line(process.env.BASELINE, base)] : []), line("today", ours)]);
});
