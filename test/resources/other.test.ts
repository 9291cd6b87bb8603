import { expect, test } from "vitest";
import { z } from "zod";
import { api, example, github, listing, R, repo } from "./setup.js";

test("Markdown is rendered, from fields or from plain text", async () => {
  const fields = { text: "See #1", mode: "gfm", context: repo } as const;
  api().post("/markdown", fields).reply(200, "<p>See <a>#1</a></p>", { "content-type": "text/html" });
  api()
    .post("/markdown/raw", "# Grüße")
    .matchHeader("content-type", /^text\/plain/)
    .reply(200, "<h1>Grüße</h1>");

  expect(await github.markdown.render(fields)).toBe("<p>See <a>#1</a></p>");
  expect(await github.markdown.renderRaw({ data: "# Grüße" })).toBe("<h1>Grüße</h1>");
});

test("the octocat speaks", async () => {
  api()
    .get("/octocat")
    .query({ s: "Ship it" })
    .reply(200, "  | Ship it |\n", { "content-type": "application/octocat-stream" });
  expect(await github.meta.getOctocat({ s: "Ship it" })).toBe("  | Ship it |\n");
});

test("the API's root has templates that a raw call can follow", async () => {
  api().get("/").reply(200, example("meta/root")).get("/gists/abc").reply(200, { id: "abc" });

  const { gists_url } = await github.meta.root();
  expect(await github.request(gists_url, { gist_id: "abc" })).toEqual({ id: "abc" });
});

test.each(["POST", "PUT", "PATCH", "DELETE"])("a raw %s sends the other parameters as its body", async (verb) => {
  api().intercept(`${R}/gizmos/7`, verb, { size: 3 }).reply(200, { size: 3 });

  const schema = z.object({ size: z.number() });
  const gizmo = await github.request(`${verb} /repos/{owner}/{repo}/gizmos/{id}`, { repo, id: 7, size: 3 }, { schema });
  expect(gizmo.size).toBe(3);
});

test("a raw list is walked", async () => {
  listing(`${R}/gizmos`, { state: "new" }).reply(200, { total_count: 1, gizmos: [{ id: 7 }] });
  expect(await github.paginate("GET /repos/{owner}/{repo}/gizmos", { repo, state: "new" }).all()).toEqual([{ id: 7 }]);
});

test("a raw HEAD gives its response, and leaves the quota with the client", async () => {
  api().head(R).reply(200, "", {
    "x-github-request-id": "A1:B2",
    "x-ratelimit-limit": "5000",
    "x-ratelimit-remaining": "4999",
    "x-ratelimit-reset": "4102444800",
  });

  const response = await github.request("HEAD /repos/{owner}/{repo}", { repo }).withResponse();
  expect(response).toMatchObject({ data: undefined, status: 200, requestId: "A1:B2", rateLimit: { remaining: 4999 } });
  expect(github.rateLimit.current()).toMatchObject({ limit: 5000, resetsAt: new Date("2100-01-01") });
});
