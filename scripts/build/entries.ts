/** The library's entry points: each bundle's name, and its source under `src` without the extension. */
export const ENTRIES = {
  index: "index",
  actions: "actions/index",
  auth: "auth/index",
  enterprise: "enterprise/index",
  models: "models/index",
  octokit: "octokit/index",
  redis: "redis/index",
  testing: "testing/index",
  webhooks: "webhooks/index",
};

export const FORMATS = ["esm", "cjs"] as const;
