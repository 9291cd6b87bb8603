// What every runtime is asked to do. This runs inside each of them, so it uses web standards alone.
// A check gives what it saw, and github.ts holds what it should have seen.
import { Client, ConnectionError, fileCache, NotFoundError, TimeoutError } from "hubwright";
import * as auth from "hubwright/auth";
import { EnterpriseClient } from "hubwright/enterprise";
import { FullRepositorySchema } from "hubwright/models";
import { actionsChecks } from "./actions-checks.js";
import { webhookChecks } from "./webhook-checks.js";

const repo = "acme/widget";
const failure = (call) =>
  call.then(
    () => Promise.reject(new Error("The call succeeded")),
    (error) => error,
  );
const digest = async (bytes) =>
  btoa(String.fromCharCode(...new Uint8Array(await crypto.subtle.digest("SHA-256", bytes))));
const pattern = (size) => Uint8Array.from({ length: size }, (_, index) => index % 251);

/** The statuses of one read with each of two tokens. */
async function readWithTwoTokens(cache, { token, secondToken, baseUrl }) {
  const statuses = [];
  const options = {
    baseUrl,
    cache,
    cacheScope: "checks",
    hooks: { onResponse: ({ status }) => statuses.push(status) },
  };
  for (const auth of [token, secondToken]) await new Client(auth, options).request(`GET /repos/${repo}/topics`);
  return statuses;
}

const checks = {
  ...actionsChecks,
  ...webhookChecks,

  async get(github) {
    const { name } = await github.repos.get(repo);
    return [name, github.rateLimit.current().remaining];
  },

  async enterprise(_, { token, baseUrl }) {
    const github = new EnterpriseClient(token, { baseUrl });
    const events = await github.orgs.getAuditLog({ org: "acme" }).all();
    return [github instanceof Client, events.map(({ action }) => action)];
  },

  async page(github) {
    const numbers = [];
    for await (const { number } of github.issues.list({ repo })) numbers.push(number);
    return numbers;
  },

  async error(github) {
    const error = await failure(github.repos.get("acme/gone"));
    return [error instanceof NotFoundError, error.status, error.requestId];
  },

  async write(github) {
    const { title } = await github.issues.create({ repo, title: "Größe ✓" });
    await github.activity.starRepoForAuthenticatedUser(repo);
    return title;
  },

  async redirect(github) {
    return (await github.repos.get("acme/renamed")).name;
  },

  async "redirected write"(github) {
    return (await github.issues.create({ repo: "acme/renamed", title: "Moved" })).title;
  },

  async revalidate(github, _, statuses) {
    await github.repos.get(repo);
    return [(await github.repos.get(repo)).name, statuses];
  },

  "new token": (_, plan) => readWithTwoTokens(new Map(), plan),

  "file cache": (_, plan) => readWithTwoTokens(fileCache(plan.cache), plan),

  async download(github) {
    const download = await github.repos.downloadTarballArchive({ repo, ref: "main" });
    return digest(await download.bytes());
  },

  async "cut download"(github) {
    const download = github.repos.downloadTarballArchive({ repo, ref: "cut" }, { retry: false });
    return (await failure(download.then(({ bytes }) => bytes()))) instanceof ConnectionError;
  },

  async upload(github) {
    const asset = await github.releases.uploadAsset({ repo, release_id: 1, name: "app.bin", data: pattern(300_000) });
    return [asset.size, asset.label];
  },

  async "redirected upload"(github) {
    const params = { repo: "acme/renamed", release_id: 1, name: "app.bin", data: pattern(300_000) };
    const asset = await github.releases.uploadAsset(params);
    return [asset.size, asset.label];
  },

  async files(github, { file }) {
    await (await github.repos.downloadTarballArchive({ repo, ref: "main" })).saveTo(file);
    const asset = await github.releases.uploadAsset({ repo, release_id: 1, path: file });
    return [asset.size, asset.label];
  },

  async timeout(github) {
    return (await failure(github.repos.get("acme/stalled", { timeout: 200, retry: false }))) instanceof TimeoutError;
  },

  async abort(github) {
    const signal = AbortSignal.timeout(100);
    const error = await failure(github.repos.get("acme/stalled", { signal }));
    return error === signal.reason || `${error} is not ${signal.reason}`;
  },

  /** A write that could not connect was not applied, and so may be sent again. */
  async "refused write"(_, { token, closedUrl }) {
    const error = await failure(
      new Client(token, { baseUrl: closedUrl, retry: false }).issues.create({ repo, title: "A" }),
    );
    return [error instanceof ConnectionError, error.outcomeUnknown === true];
  },

  async auth(_, { baseUrl, privateKey, signature }) {
    const app = new Client({ baseUrl, auth: auth.appAuth({ appId: 7, privateKey, installationId: 9 }) });
    const verdicts = ["{}", "{ }"].map((body) => auth.verifyWebhook("secret", body, signature));
    return [(await app.repos.get(repo)).name, await Promise.all(verdicts)];
  },

  async models(github) {
    const found = await github.repos.get(repo);
    return [FullRepositorySchema.parse(found).name, FullRepositorySchema.safeParse({ ...found, id: "1" }).success];
  },

  /** Enough replies for the validator to want to compile its schema, which some runtimes forbid. */
  async "many calls"(github) {
    // The browser's page has a strict policy. `hubwright/models` runs on the caller's own zod, so earlier checks do not count.
    const violations = [];
    globalThis.document?.addEventListener("securitypolicyviolation", ({ blockedURI }) => violations.push(blockedURI));
    const lists = await Promise.all(Array.from({ length: 15 }, () => github.issues.list({ repo: "acme/busy" }).all()));
    await github.repos.get(repo);
    return [lists.flat().length, violations];
  },
};

/** Asks the server for the plan, carries it out, and posts what each check saw. */
export async function runChecks(controlUrl) {
  const plan = await (await fetch(`${controlUrl}/plan`)).json();
  const seen = {};
  for (const name of plan.checks) {
    const statuses = [];
    const hooks = { onResponse: ({ status }) => statuses.push(status) };
    try {
      seen[name] = await checks[name](new Client(plan.token, { baseUrl: plan.baseUrl, hooks }), plan, statuses);
    } catch (error) {
      seen[name] = `threw ${error}`;
    }
  }
  await (await fetch(`${controlUrl}/report`, { method: "POST", body: JSON.stringify(seen) })).text();
}
