import { expect } from "vitest";
import { type Scenarios, Skip } from "../sandbox.js";

const post = (body: string) => ({ method: "POST", headers: { "content-type": "application/json" }, body });

export const protocol: Scenarios = {
  async "reported: a reply names its request and its API version, and varies by token"({ raw }) {
    const { headers } = await raw("/labels?per_page=1");
    expect(headers.get("x-github-request-id")).toMatch(/\w/);
    expect(headers.get("x-github-api-version-selected")).toBe("2022-11-28");
    expect(headers.get("vary")).toMatch(/Accept.*Authorization/);
    expect(headers.get("cache-control")).toContain("private, max-age=60");
  },

  async "an unknown API version is a 400, and a trailing slash a 404"({ raw }) {
    expect((await raw("/labels", { headers: { "x-github-api-version": "2001-01-01" } })).status).toBe(400);
    expect((await raw("/labels/")).status).toBe(404);
  },

  async "an ETag gives 304 until the thing changes"({ github, repo, name, raw, eventually, shows }) {
    const label = await github.issues.createLabel({ repo, name: name("label") });
    const path = `/labels/${label.name}`;
    const etag = await eventually(async () => {
      const { status, headers } = await raw(path);
      expect(status).toBe(200);
      return String(headers.get("etag"));
    });
    const ask = () => raw(path, { headers: { "if-none-match": etag } });
    expect((await ask()).status).toBe(304);
    await github.issues.updateLabel({ repo, name: label.name, color: "00ff00" });
    await shows(async () => (await ask()).status, 200);
  },

  async "reported: a second token's ETag can be worked out from the first one's reply"({
    github,
    repo,
    name,
    shows,
    withToken,
  }) {
    if (!withToken) throw new Skip("It needs a second token, in HUBWRIGHT_LIVE_SECOND_TOKEN.");
    const label = await github.issues.createLabel({ repo, name: name("label"), description: "Größe ✓" });
    await shows(
      async () => {
        const seen: { status: number; etag: string | null }[] = [];
        const hooks = { onResponse: ({ status, headers }: any) => seen.push({ status, etag: headers.get("etag") }) };
        const options = { cache: new Map(), cacheScope: "contract", hooks };
        for (const which of [0, 1] as const)
          await withToken(which, options).issues.getLabel({ repo, name: label.name });
        const digests = new Set(seen.map(({ etag }) => etag?.replace("W/", "")));
        return { statuses: seen.map(({ status }) => status), etags: digests.size };
      },
      { statuses: [200, 304], etags: 2 },
    );
  },

  async "an error has a message, a link and its status as text"({ raw, name }) {
    expect(await (await raw(`/labels/${name("absent")}`)).json()).toEqual({
      message: "Not Found",
      documentation_url: expect.stringMatching(/^https:/),
      status: "404",
    });
  },

  async "broken JSON is a 400, and a missing field a 422 that names it"({ raw }) {
    const broken = await raw("/issues", post("{"));
    expect([broken.status, await broken.json()]).toMatchObject([400, { message: "Problems parsing JSON" }]);
    const lacking = await raw("/issues", post("{}"));
    expect([lacking.status, await lacking.text()]).toEqual([422, expect.stringContaining("title")]);
  },

  async "reported: a name that is taken gives errors as objects"({ github, repo, name }) {
    const label = { repo, name: name("label") };
    await github.issues.createLabel(label);
    await expect(github.issues.createLabel({ repo, name: label.name.toUpperCase() })).rejects.toMatchObject({
      status: 422,
      body: { message: "Validation Failed", errors: [{ resource: "Label", code: "already_exists", field: "name" }] },
    });
  },

  async "reported: approving one's own pull request gives errors as strings"({ github, pull }) {
    await expect(github.pulls.createReview({ ...(await pull()).at, event: "APPROVE" })).rejects.toMatchObject({
      status: 422,
      body: { errors: [expect.stringContaining("approve your own pull request")] },
    });
  },

  async "a field that the operation does not have is ignored"({ raw, name }) {
    const reply = await raw("/labels", post(JSON.stringify({ name: name("label"), flavour: "mint" })));
    expect(reply.status).toBe(201);
    expect(await reply.json()).not.toHaveProperty("flavour");
  },
};
