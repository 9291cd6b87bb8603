/** The library's entry points: each bundle's name, and its source under `src` without the extension. */
export const ENTRIES = {
  index: "index",
  auth: "auth",
  models: "models/index",
  redis: "redis/index",
  testing: "testing/index",
};

export const FORMATS = ["esm", "cjs"] as const;
