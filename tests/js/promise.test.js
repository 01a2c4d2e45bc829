// The comparer of tests/promise, on crates small enough for rustdoc to read at once.
import assert from "node:assert/strict";
import test from "node:test";
import { compare } from "../promise/compare.js";
import { binary, folder, root, run } from "./support.js";

const S = "pub struct S;";

// A change, the code before and after it, and the item that it breaks.
const CHANGES = [
  ["a removed method", `${S} impl S { pub fn f() {} }`, S, "S"],
  ["a hidden function", "pub fn f() {}", "#[doc(hidden)] pub fn f() {}", "f"],
  ["another parameter type", "pub fn f(_: u8) {}", "pub fn f(_: u16) {}", "f"],
  ["another parameter type of our own", `${S} pub struct E; pub fn f(_: S) {}`, `${S} pub struct E; pub fn f(_: E) {}`, "f"],
  ["another return type", "pub fn f() -> Vec<u8> { loop {} }", "pub fn f() -> Vec<i8> { loop {} }", "f"],
  ["another receiver", `${S} impl S { pub fn f(&self) {} }`, `${S} impl S { pub fn f(&mut self) {} }`, "S"],
  ["a tighter bound", "pub fn f<X>(_: X) {}", "pub fn f<X: Send>(_: X) {}", "f"],
  ["a tighter impl", "pub struct S<X>(X); impl<X> S<X> { pub fn f() {} }", "pub struct S<X>(X); impl<X: Send> S<X> { pub fn f() {} }", "S"],
  ["a lost async", "pub async fn f() {}", "pub fn f() {}", "f"],
  ["a lost const", "pub const fn f() {}", "pub fn f() {}", "f"],
  ["a lost derive", `#[derive(Default)] ${S}`, S, "S"],
  ["a lost Send", "pub struct S(std::sync::MutexGuard<'static, u8>); unsafe impl Send for S {}", "pub struct S(std::sync::MutexGuard<'static, u8>);", "S"],
  ["a private field that is not Send", "pub struct S(u8);", "pub struct S(std::sync::MutexGuard<'static, u8>);", "S"],
  ["a lost Sync", "pub struct S(u8);", "pub struct S(std::sync::mpsc::Receiver<u8>);", "S"],
  ["a future's lost Send bound", "pub fn f() -> impl Future + Send { async {} }", "pub fn f() -> impl Future { async {} }", "f"],
  ["a move behind a default feature", "pub fn f() {}", '#[cfg(feature = "usual")] pub fn f() {}', "f"],
  ["a move to an optional feature", '#[cfg(feature = "usual")] pub fn f() {}', '#[cfg(feature = "extra")] pub fn f() {}', "f"],
  ["an impl moved behind a feature", `${S} mod a { impl super::S { pub fn f() {} } }`, `${S} #[cfg(feature = "extra")] mod a { impl super::S { pub fn f() {} } }`, "S"],
  ["a move to another public module", `pub mod a { ${S} }`, `pub mod a {} ${S}`, "S"],
  ["a lost re-export", "pub use std::time::Duration as S;", "", "S"],
  ["a lost macro rule", "#[macro_export] macro_rules! f { () => {}; (a) => {} }", "#[macro_export] macro_rules! f { () => {} }", "f"],
  ["a new variant", "pub enum E { A }", "pub enum E { A, B }", "E"],
  ["a new non_exhaustive", "pub enum E { A }", "#[non_exhaustive] pub enum E { A }", "E"],
  ["a variant's new field", "pub enum E { A(u8) }", "pub enum E { A(u8, u8) }", "E"],
  ["a new public field", "pub struct S { pub a: u8 }", "pub struct S { pub a: u8, pub b: u8 }", "S"],
  ["a first private field", "pub struct S { pub a: u8 }", "pub struct S { pub a: u8, b: u8 }", "S"],
  ["a new required method", "pub trait T {}", "pub trait T { fn f(&self); }", "T"],
  ["a new supertrait", "pub trait T {}", "pub trait T: Send {}", "T"],
  ["a lost default", "pub trait T { fn f(&self) {} }", "pub trait T { fn f(&self); }", "T"],

  ["a move between private modules", `mod a { ${S} } pub use a::S; pub fn f(_: S) {}`, `mod b { ${S} } pub use b::*; pub fn f(_: S) {}`],
  ["a renamed parameter", "pub fn f(a: u8) {}", "pub fn f(b: u8) {}"],
  ["a renamed unnameable type", "mod a { pub struct A; } pub fn f(_: a::A) {}", "mod a { pub struct B; } pub fn f(_: a::B) {}"],
  ["a name for an unnameable type", "mod a { pub struct A; } pub fn f(_: a::A) {}", "pub struct A; pub fn f(_: A) {}"],
  ["a removed hidden item", "#[doc(hidden)] pub mod a { pub fn f() {} }", ""],
  ["a move from behind a feature", '#[cfg(feature = "extra")] pub fn f() {}', "pub fn f() {}"],
  ["private fields that get names", "pub struct S(u8);", "pub struct S { a: u8, b: u8 }"],
  ["a gained Send", "pub struct S(std::rc::Rc<u8>);", "pub struct S(u8);"],
  ["a variant of an open enum", "#[non_exhaustive] pub enum E { A }", "#[non_exhaustive] pub enum E { B, A }"],
  ["a field beside a private one", "pub struct S { a: u8 }", "pub struct S { b: u8, pub c: u8 }"],
  ["a new method with a default", "pub trait T { fn f(&self); }", "pub trait T { fn f(&self); fn g(&self) {} }"],
];

/** A folder as tests/promise/run makes it, for the crate `api` and its dependency `inner`. */
async function document(t, code, manifest = {}, inner = "") {
  const packages = [{ name: "api", features: {}, dependencies: [], ...manifest }];
  const cwd = folder(t, { "api.rs": code, "inner.rs": inner, "cargo.metadata": { packages }, "Cargo.toml": '[features]\ndefault = ["usual"]\nextra = []\n' });
  const rustdoc = `${root}/tests/promise/rustdoc`;
  const features = ["--cfg", 'feature="usual"', "--cfg", 'feature="extra"'];
  const steps = [["rustc", "inner.rs", "--emit=metadata"], [rustdoc, "inner.rs", "-o", "."], [rustdoc, "api.rs", "-o", ".", "--extern=inner=libinner.rmeta", ...features]];
  for (const [program, ...args] of steps) {
    const { code, stderr } = await run(program, [...args, "--edition=2024", "--crate-type=lib"], { cwd, env: { CARGO_MANIFEST_DIR: cwd } });
    assert.equal(code, 0, stderr);
  }
  return cwd;
}

const broken = (before, after, allowances = []) => [...new Set(compare(binary("list-api"), before, after, ["api"], allowances).breaks.map(({ item }) => item))];

test("the API guard names each item that a change breaks, and no other", async (t) => {
  const numbered = (code, index) => code.replaceAll(/\b[SETf]\b/g, `$&${index}`);
  const side = (column) => document(t, CHANGES.map((row, index) => `pub mod case${index} { ${numbered(row[column], index)} }`).join("\n"));
  const items = broken(await side(1), await side(2));
  for (const [index, [name, , , ...expected]] of CHANGES.entries()) {
    assert.deepEqual(items.filter((item) => item.slice(1) === String(index)), expected.map((item) => item + index), name);
  }
  assert.equal(items.length, CHANGES.filter((row) => row[3]).length);
});

test("the API guard follows a re-export into another crate of the workspace", async (t) => {
  const side = (inner) => document(t, "pub use inner::E;", {}, inner);
  const before = await side("pub enum E { A, B } pub struct S;");
  assert.deepEqual(broken(before, await side("mod a { pub enum E { A, B } } pub use a::E;")), []);
  assert.deepEqual(broken(before, await side("pub enum E { A } pub struct S;")), ["E"]);
});

test("the API guard holds features, and the major version of a dependency in the API", async (t) => {
  const side = (features, req) => document(t, "pub fn f(_: std::time::Duration) {}", { features, dependencies: ["core", "unseen"].map((name) => ({ name, req, kind: null })) });
  const before = await side({ default: ["a"], a: ["dep:old"], b: [] }, "^0.8.1");
  assert.deepEqual(broken(before, await side({ default: ["c"], a: ["dep:new"], b: [], c: ["a"] }, "^0.8.5")), []);
  assert.deepEqual(broken(before, await side({ default: [], a: [] }, "^0.9")), ["api/default", "api/b", "core"]);
});

test("the API guard allows a listed change only as it is listed", async (t) => {
  const [before, after] = [await document(t, "pub fn f<T: Send>(_: T) {}"), await document(t, "pub fn f<T>(_: T) {}")];
  const listed = { was: "pub fn api::f<T: core::marker::Send>(T)", now: "pub fn api::f<T>(T)", reason: "A looser bound." };
  assert.deepEqual(broken(before, after, [listed]), []);
  for (const wrong of [{ now: "pub fn api::f()" }, { reason: "" }]) assert.deepEqual(broken(before, after, [{ ...listed, ...wrong }]), ["f", "compatible.json"]);
  assert.deepEqual(broken(before, before, [listed]), ["compatible.json"]);
});
