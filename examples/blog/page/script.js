// With no build step, this speaks tRPC's wire format itself. The prefix of each URL picks the language.
const trpc = `/${document.documentElement.lang}/trpc`;
const form = document.querySelector("form");
const [field, error, posts, live, raw] = ["title", "error", "posts", "live", "response"].map((id) => document.getElementById(id));

/**
 * Sends a request and shows its response.
 * @param {string} url
 * @param {RequestInit} [init]
 */
async function send(url, init) {
  const response = await fetch(url, init);
  const body = await response.json();
  const head = `HTTP ${response.status}\nContent-Language: ${response.headers.get("content-language")}`;
  raw.textContent = `${head}\n\n${JSON.stringify(body, null, 2)}`;
  return body;
}

/** @param {string} text */
function complain(text) {
  error.textContent = text;
  field.setAttribute("aria-invalid", String(text !== ""));
}

form.addEventListener("submit", async (event) => {
  event.preventDefault();
  const init = { method: "POST", headers: { "content-type": "application/json" }, body: JSON.stringify({ title: field.value }) };
  try {
    const { error: failure } = await send(`${trpc}/createPost`, init);
    complain(failure?.data.issues?.[0].message ?? failure?.message ?? "");
    if (!failure) form.reset();
  } catch {
    complain(form.dataset.offline);
  }
});

document.getElementById("missing")?.addEventListener("click", (event) => {
  event.preventDefault();
  send(event.currentTarget.href).catch(() => complain(form.dataset.offline));
});

// It resumes from the newest post that the server rendered, so none falls in between.
const events = new EventSource(`${trpc}/onPost?lastEventId=${posts.dataset.newest}`);
events.addEventListener("connected", () => (live.hidden = false));
events.addEventListener("error", () => (live.hidden = true));
events.addEventListener("message", ({ data }) => {
  posts.prepend(Object.assign(document.createElement("li"), { textContent: JSON.parse(data).title, dir: "auto" }));
});
