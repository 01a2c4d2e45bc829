import assert from "node:assert/strict";
import path from "node:path";
import test from "node:test";
import { binary, root, run, write } from "./support.js";

test("tsc accepts clients written against the generated types, and rejects each marked mistake", async () => {
  const outputs = { "blog.ts": ["blog", "--typescript"], "fixture.ts": ["fixture", "types"], "superjson.ts": ["fixture", "superjson-types"] };
  for (const [file, [name, argument]] of Object.entries(outputs)) {
    const [first, second] = await Promise.all([run(binary(name), [argument]), run(binary(name), [argument])]);
    assert.equal(first.stdout, second.stdout);
    write(path.join(root, "tests/generated"), { [file]: first.stdout });
  }
  const { code, stdout } = await run("npx", ["--no-install", "tsc", "--project", "."], { cwd: path.join(root, "tests") });
  assert.deepEqual({ code, stdout }, { code: 0, stdout: "" });
});
