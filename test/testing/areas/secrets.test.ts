import sodium from "libsodium-wrappers";
import { describe, expect, test } from "vitest";
import { sealSecret, setSecret } from "../../../src/actions/index.js";
import { each, refused, repo, setUp } from "../setting.js";

const org = "acme";
const environment_name = "live/eu";

async function setUpScopes() {
  const base = setUp();
  await base.github.repos.createOrUpdateEnvironment({ repo, environment_name });
  return { ...base, repository_id: (await base.github.repos.get(repo)).id };
}

/** Runs through the routes for the repositories that see an organization's secret or variable. */
async function checkSelection(api, kind: string, at: object, repository_id: number) {
  const names = () => each(api[`listSelectedReposForOrg${kind}`](at) as { all(): Promise<any[]> }, "name");
  await api[`addSelectedRepoToOrg${kind}`]({ ...at, repository_id });
  expect(await names()).toEqual(["widget"]);
  await api[`removeSelectedRepoFromOrg${kind}`]({ ...at, repository_id });
  expect(await names()).toEqual([]);
  await api[`setSelectedReposForOrg${kind}`]({ ...at, selected_repository_ids: [repository_id] });
  expect(await names()).toEqual(["widget"]);
}

describe("secrets and variables", () => {
  test.each([
    ["actions", "Repo", { repo }],
    ["actions", "Environment", { repo, environment_name }],
    ["actions", "Org", { org }],
    ["dependabot", "Repo", { repo }],
    ["dependabot", "Org", { org }],
    ["codespaces", "Repo", { repo }],
    ["codespaces", "Org", { org }],
  ] as const)("setSecret works for %s in a %s", async (app, scope, holder) => {
    const { fake, github, repository_id } = await setUpScopes();
    const api = github[app];
    const ref = { ...holder, app, name: "npm_token" };
    await setSecret(github, { ...ref, value: "one", ...(scope === "Org" && { visibility: "selected" }) } as any);
    await setSecret(github, { ...ref, value: "zwö" } as any);
    expect(fake.readSecret(ref)).toBe("zwö");
    expect(fake.readSecret({ ...ref, app: app === "actions" ? "dependabot" : "actions" })).toBeUndefined();
    const at = { ...holder, secret_name: "NPM_TOKEN" };
    const secret = await api[`get${scope}Secret`](at);
    expect(secret).not.toHaveProperty("value");
    expect(await api[`list${scope}Secrets`](holder).all()).toEqual([secret]);
    if (scope === "Org") await checkSelection(api, "Secret", at, repository_id);
    const shared = await each(github.actions.listRepoOrganizationSecrets(repo), "name");
    expect(shared).toEqual(scope === "Org" && app === "actions" ? ["NPM_TOKEN"] : []);
    await api[`delete${scope}Secret`](at);
    expect(fake.readSecret(ref)).toBeUndefined();
  });

  test("libsodium's box opens, and a wrong key, box or name is refused", async () => {
    const { fake, github } = setUp();
    await sodium.ready;
    const { key, key_id } = await github.actions.getRepoPublicKey(repo);
    const encrypted_value = Buffer.from(sodium.crypto_box_seal("hush", Buffer.from(key, "base64"))).toString("base64");
    const put = (fields = {}) =>
      github.actions.createOrUpdateRepoSecret({ repo, secret_name: "A", key_id, encrypted_value, ...fields });
    await put();
    await refused(put({ key_id: "1" }), 400);
    await refused(put({ encrypted_value: sealSecret(await github.dependabot.getRepoPublicKey(repo), "x") }), 422);
    await refused(put({ secret_name: "GITHUB_A" }), 422);
    expect(fake.readSecret({ repo, name: "a" })).toBe("hush");
  });

  test.each([
    ["Repo", { repo }],
    ["Environment", { repo, environment_name }],
    ["Org", { org }],
  ])("the variables of a %s", async (scope, holder) => {
    const { github, repository_id } = await setUpScopes();
    const { actions } = github;
    const create = (name: string) =>
      actions[`create${scope}Variable`]({
        ...holder,
        name,
        value: "1",
        ...(scope === "Org" && { visibility: "selected" }),
      });
    await create("colour");
    await refused(create("Colour"), 409);
    await actions[`update${scope}Variable`]({ ...holder, name: "COLOUR", new_name: "hue", value: "2" });
    const at = { ...holder, name: "hue" };
    expect(await actions[`get${scope}Variable`](at)).toMatchObject({ name: "HUE", value: "2" });
    if (scope === "Org") await checkSelection(actions, "Variable", at, repository_id);
    expect(await each(actions.listRepoOrganizationVariables(repo), "value")).toEqual(scope === "Org" ? ["2"] : []);
    await actions[`delete${scope}Variable`](at);
    expect(await actions[`list${scope}Variables`](holder).all()).toEqual([]);
  });

  test("a page has 30 variables at most", async () => {
    const { fake, github } = setUp();
    for (let index = 0; index < 31; index++)
      await github.actions.createRepoVariable({ repo, name: `V${index}`, value: "1" });
    expect(await github.actions.listRepoVariables(repo).all()).toHaveLength(31);
    expect(fake.requests.filter(({ method }) => method === "GET")).toHaveLength(2);
  });
});
