// `getUser` on @trpc/server, with zod and use-intl. Each locale's translator is made once.
import { TRPCError, initTRPC } from "@trpc/server";
import { createHTTPServer } from "@trpc/server/adapters/standalone";
import { createTranslator } from "use-intl/core";
import { z } from "zod";

const TEXTS = { en: "User {id} was not found", de: "Benutzer {id} nicht gefunden" };
const translators = new Map(Object.entries(TEXTS).map(([locale, notFound]) => [locale, createTranslator({ locale, messages: { errors: { notFound } } })]));

const t = initTRPC.create({
  errorFormatter: ({ shape, input, ctx }) => ({ ...shape, data: { ...shape.data, key: "errors.notFound", params: input, locale: ctx.locale } }),
});
const getUser = t.procedure.input(z.object({ id: z.string() })).query(({ input, ctx }) => {
  if (input.id === "1") return { id: "1", name: "admin" };
  throw new TRPCError({ code: "NOT_FOUND", message: translators.get(ctx.locale)("errors.notFound", input) });
});

/** @param {{ req: import("node:http").IncomingMessage }} options */
function createContext({ req }) {
  const languages = (req.headers["accept-language"] ?? "").split(",").map((entry) => entry.slice(0, 2));
  return { locale: languages.find((language) => translators.has(language)) ?? "en" };
}

const server = createHTTPServer({ router: t.router({ getUser }), createContext, basePath: "/trpc/" });
server.listen(0, "127.0.0.1", () => console.log(`http://127.0.0.1:${server.address().port}`));
