import { createTRPCClient, httpBatchLink, isTRPCClientError, safe } from "@trpc/client";
import type { AppRouter } from "../generated/blog.js";
import { same } from "./same.js";

const client = createTRPCClient<AppRouter>({ links: [httpBatchLink({ url: "/trpc" })] });

const health = await client.healthCheck.query();
same<typeof health, { ok: boolean }>(true);
const page = await client.listPosts.query();
same<typeof page, { items: Array<{ id: number; title: string }>; nextCursor: number | null }>(true);
await client.listPosts.query({ cursor: page.nextCursor });
client.onPost.subscribe(undefined, { onData: (event) => same<typeof event, { id: string; data: { id: number; title: string } }>(true) });

// @ts-expect-error the id is a string
await client.getUser.query({ id: 1 });
// @ts-expect-error the title is required
await client.createPost.mutate({});
// @ts-expect-error it is a mutation
await client.createPost.query({ title: "x" });

const [, error] = await safe(client.createPost.mutate({ title: "x" }));
if (error?.data?.key === "errors.postAlreadyExists") {
  const { params, code } = error.data;
  same<[typeof params, typeof code], [{ title: string }, "CONFLICT"]>(true);
  // @ts-expect-error that parameter belongs to another error
  console.log(params.id);
}
if (error?.data?.key === "sdk.protocol.bodyTooLarge") console.log(error.data.params.limit satisfies number);
// @ts-expect-error no error has this key
console.log(error?.data?.key === "errors.misspelt");

const [, unexpected] = await safe(client.healthCheck.query());
// @ts-expect-error this procedure cannot fail in that way
console.log(unexpected?.data?.key === "errors.notFound");

export function describe(thrown: unknown): string | undefined {
  if (isTRPCClientError<AppRouter>(thrown) && thrown.data?.key === "errors.notFound") return thrown.data.params.id;
  return undefined;
}
