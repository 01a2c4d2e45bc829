import { createTRPCClient, httpBatchLink, safe } from "@trpc/client";
import type { inferRouterInputs, inferRouterOutputs } from "@trpc/server";
import type { AppRouter } from "../generated/fixture.js";
import type { AppRouter as Transformed } from "../generated/superjson.js";
import { same } from "./same.js";

type In = inferRouterInputs<AppRouter>["shapes"];
type Out = inferRouterOutputs<AppRouter>["shapes"];
type Shape = { kind: "circle"; radius: number } | { kind: "boxed"; cents: number } | { kind: "dot" };
type Tree = { label: string; children: Tree[] };
type Counts = { counts: Record<string, string[]> };

same<In["enums"], [Shape, "Unit" | { Pair: [number, string] }, { t: "Text"; c: string } | { t: "Nothing" }, number | string[]]>(true);
same<In["settings"], { retries?: number; nullable?: string | null; sparse?: boolean | null; "in-name": string } & Counts & Shape>(true);
same<Out["settings"], { retries: number; nullable: string | null; sparse?: boolean | null; outName: string; computed: number } & Counts & Shape>(true);
same<Out["billed"], { items: Array<{ cents: number }> }>(true);
same<Out["shipped"], { items: Array<{ grams: number }> }>(true);
same<Out["tree"], Tree>(true);
same<Out["maybe"], number | null>(true);
// @ts-expect-error the two types named Item differ
same<Out["billed"], Out["shipped"]>(true);

same<inferRouterOutputs<AppRouter>["ledger"], { at: string; total: number; by_name: Record<string, number>; note: string | null }>(true);
same<inferRouterOutputs<Transformed>["ledger"], { at: Date; total: bigint; by_name: Record<string, bigint>; note: string | null }>(true);

const client = createTRPCClient<AppRouter>({ links: [httpBatchLink({ url: "/trpc" })] });
await client.shapes.maybe.query();
await client.user.upload.mutate(new FormData());
await client.user.bytes.mutate(new Uint8Array(1));
for await (const tick of await client.stream.count.query({ count: 1 })) same<typeof tick, number>(true);
// @ts-expect-error a circle needs its radius
await client.shapes.settings.query({ kind: "circle", "in-name": "x", counts: {} });
// @ts-expect-error a superjson server needs the transformer
createTRPCClient<Transformed>({ links: [httpBatchLink({ url: "/trpc" })] });

const [, error] = await safe(client.user.rename.mutate({ displayName: "x" }));
if (error?.data?.key === "errors.signIn") console.log(error.data.code satisfies "UNAUTHORIZED");
if (error?.data?.key === "errors.taken") console.log(error.data.params.name satisfies string);
