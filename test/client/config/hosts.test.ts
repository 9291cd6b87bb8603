import { ArgumentError, Client } from "hubwright";
import { createAuthorizeUrl, exchangeCode, userAuth } from "hubwright/auth";
import { describe, expect, test, vi } from "vitest";

const VARIABLES = [
  "GITHUB_ACTIONS",
  "GITHUB_API_URL",
  "GITHUB_SERVER_URL",
  "GH_HOST",
  "GH_TOKEN",
  "GITHUB_TOKEN",
  "GH_ENTERPRISE_TOKEN",
  "GITHUB_ENTERPRISE_TOKEN",
];
const DOTCOM = "https://api.github.com";
const TENANT = "https://api.acme.ghe.com";
const SERVER = "https://git.example.test/api/v3";
const OTHER = "https://other.example.test/api/v3";
const LOCAL = "http://127.0.0.1:8080";

/** Each variable's token is its own name. */
const tokens = (...names) => Object.fromEntries(names.map((name) => [name, name]));
const ALL = tokens(...VARIABLES.filter((name) => name.endsWith("TOKEN")));
const actions = (url) => ({ GITHUB_ACTIONS: "true", GITHUB_API_URL: url });

/** Where a client made in `env` sends a request, and with which token. */
async function sentBy(env, options = {}) {
  for (const name of VARIABLES) vi.stubEnv(name, env[name]);
  const fetch = vi.fn(async (_url, _init) => Response.json({}));
  await Client.fromEnv({ fetch, ...options }).request("GET /meta");
  const [url, init] = fetch.mock.calls[0] as any;
  return [url.replace(/\/meta$/, ""), new Headers(init.headers).get("authorization")?.replace("Bearer ", "")];
}

describe("Client.fromEnv", () => {
  test.each([
    ["gh's order on GitHub.com", ALL, {}, DOTCOM, "GH_TOKEN"],
    ["an empty variable", { ...ALL, GH_TOKEN: " ", GH_HOST: "", GITHUB_API_URL: "" }, {}, DOTCOM, "GITHUB_TOKEN"],
    ["gh on ghe.com", { ...ALL, GH_HOST: "acme.ghe.com" }, {}, TENANT, "GH_TOKEN"],
    ["gh on a server", { ...ALL, GH_HOST: "git.example.test" }, {}, SERVER, "GH_ENTERPRISE_TOKEN"],
    ["GH_HOST as a URL", { ...ALL, GH_HOST: "https://GitHub.com/" }, {}, DOTCOM, "GH_TOKEN"],
    ["Actions on GitHub.com", { ...actions(DOTCOM), ...tokens("GITHUB_TOKEN") }, {}, DOTCOM, "GITHUB_TOKEN"],
    ["Actions on ghe.com", { ...actions(TENANT), ...tokens("GH_TOKEN") }, {}, TENANT, "GH_TOKEN"],
    ["Actions on a server", { ...actions(SERVER), ...ALL }, {}, SERVER, "GITHUB_TOKEN"],
    ["a local server", { ...ALL, GITHUB_API_URL: `${LOCAL}/` }, {}, LOCAL, "GITHUB_TOKEN"],
    [
      "GH_HOST in Actions",
      { ...actions(DOTCOM), ...ALL, GH_HOST: "git.example.test" },
      {},
      SERVER,
      "GH_ENTERPRISE_TOKEN",
    ],
    [
      "two names for one server",
      { GITHUB_API_URL: SERVER, GH_HOST: "git.example.test", ...tokens("GITHUB_TOKEN") },
      {},
      SERVER,
      "GITHUB_TOKEN",
    ],
    ["GitHub.com from a server's runner", { ...actions(SERVER), ...ALL }, { baseUrl: DOTCOM }, DOTCOM, "GH_TOKEN"],
    ["a server that only baseUrl names", ALL, { baseUrl: SERVER }, SERVER, "GH_ENTERPRISE_TOKEN"],
    ["auth given", actions(SERVER), { auth: "given" }, SERVER, "given"],
    ["anonymous on purpose", ALL, { auth: () => undefined }, DOTCOM, undefined],
  ])("%s", async (_, env, options, host, token) => {
    expect(await sentBy(env, options)).toEqual([host, token]);
  });

  test.each([
    ["GitHub.com's to a server", tokens("GH_TOKEN", "GITHUB_TOKEN"), { baseUrl: SERVER }, DOTCOM],
    ["GitHub.com's to ghe.com", tokens("GH_TOKEN", "GITHUB_TOKEN"), { baseUrl: TENANT }, DOTCOM],
    ["GitHub.com's to GH_HOST", { ...tokens("GH_TOKEN", "GITHUB_TOKEN"), GH_HOST: "git.example.test" }, {}, DOTCOM],
    ["gh's to GITHUB_API_URL", { ...tokens("GH_TOKEN"), GITHUB_API_URL: LOCAL }, {}, DOTCOM],
    ["ghe.com's to GitHub.com", { ...ALL, GH_HOST: "acme.ghe.com" }, { baseUrl: DOTCOM }, TENANT],
    ["a runner's to baseUrl", { ...actions(SERVER), ...tokens("GITHUB_TOKEN") }, { baseUrl: DOTCOM }, SERVER],
    ["a runner's to GH_HOST", { ...actions(SERVER), ...tokens("GITHUB_TOKEN"), GH_HOST: "github.com" }, {}, SERVER],
    ["one server's to another", { ...ALL, GH_HOST: "git.example.test" }, { baseUrl: OTHER }, SERVER],
    ["a server's to GitHub.com", tokens("GH_ENTERPRISE_TOKEN"), {}, "an Enterprise Server"],
    ["over plain http", { ...actions(SERVER), ...ALL }, { baseUrl: SERVER.replace("https", "http") }, SERVER],
  ])("never sends a token astray: %s", async (_, env, options, owner) => {
    await expect(sentBy(env, options)).rejects.toThrow(`is set, but belongs to ${owner}.`);
  });

  test.each([
    [LOCAL, "https://web.example.test"],
    [SERVER, "https://git.example.test"],
  ])("GITHUB_SERVER_URL counts only where the layout of %s is unknown", async (api, web) => {
    const env = { ...actions(api), ...ALL, GITHUB_SERVER_URL: "https://web.example.test" };
    for (const name of VARIABLES) vi.stubEnv(name, env[name]);
    const fetch = async (url) => Response.json({ url });
    const repo = await Client.fromEnv({ fetch, validation: "off" }).repos.get(`${web}/acme/widget`);
    expect(repo.url).toBe(`${api}/repos/acme/widget`);
  });

  test("without a token, names the variables and the way out", async () => {
    const error = await sentBy({ ...actions(DOTCOM), GITHUB_TOKEN: "" }).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(ArgumentError);
    expect(error.message).toContain("GH_TOKEN, GITHUB_TOKEN, GH_ENTERPRISE_TOKEN, GITHUB_ENTERPRISE_TOKEN");
    expect(error.message).toContain("github.token");
    await expect(sentBy({})).rejects.toThrow("gh auth token");
  });

  test.each([
    [{ GH_HOST: "git.example.test", GITHUB_API_URL: LOCAL }, "Unset one of them"],
    [{ GH_HOST: "git.example.test/acme" }, "GH_HOST must be a host name"],
    [{ GITHUB_API_URL: "api.github.com" }, '"GITHUB_API_URL" must be a whole URL'],
    [{ GH_TOKEN: '"quoted"' }, 'The token in "GH_TOKEN" holds a quote'],
  ])("refuses %j", async (env, message) => {
    await expect(sentBy({ ...ALL, ...env })).rejects.toThrow(message);
  });
});

describe("host layouts", () => {
  test.each([
    [DOTCOM, "https://uploads.github.com", "https://api.github.com/graphql", "https://github.com"],
    [TENANT, "https://uploads.acme.ghe.com", "https://api.acme.ghe.com/graphql", "https://acme.ghe.com"],
    [
      SERVER,
      "https://git.example.test/api/uploads",
      "https://git.example.test/api/graphql",
      "https://git.example.test",
    ],
    [LOCAL, LOCAL, `${LOCAL}/graphql`, LOCAL],
  ])("uploads, GraphQL and OAuth follow from %s", async (api, uploads, graphql, web) => {
    const sent: string[] = [];
    const fetch = async (url, init) => {
      sent.push(`${url.replace(/\?.*/, "")} ${init.headers.authorization ?? "anonymous"}`);
      return Response.json({ data: {}, access_token: "new", id: 1, name: "a", size: 1, state: "uploaded" });
    };
    const options = { baseUrl: `${api}/`, fetch };
    const tokens = { token: "old", refreshToken: "refresh", expiresAt: new Date(0) };
    const github = new Client(userAuth({ clientId: "a", tokens, onRefresh() {} }), { ...options, validation: "off" });

    await github.repos.get(`${web}/acme/widget`);
    await github.releases.uploadAsset({ repo: "acme/widget", release_id: 1, name: "a", data: new Uint8Array(1) });
    await github.graphql("{ a }");
    await exchangeCode({ ...options, clientId: "a", clientSecret: "b", code: "c" });
    expect(sent).toEqual([
      `${web}/login/oauth/access_token anonymous`,
      `${api}/repos/acme/widget Bearer new`,
      `${uploads}/repos/acme/widget/releases/1/assets Bearer new`,
      `${graphql} Bearer new`,
      `${web}/login/oauth/access_token anonymous`,
    ]);
    const { url } = await createAuthorizeUrl({ ...options, clientId: "a" });
    expect(url.split("?")[0]).toBe(`${web}/login/oauth/authorize`);
  });

  test.each([
    ["https://github.com", `Use ${DOTCOM}.`],
    ["https://acme.ghe.com/", `Use ${TENANT}.`],
    ["git.example.test", "must be a whole URL"],
    ["https://user:password@git.example.test", "must not hold credentials"],
  ])("refuses the baseUrl %s", (baseUrl, message) => {
    expect(() => new Client({ baseUrl })).toThrow(message);
  });
});
