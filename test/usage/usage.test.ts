// One test file for all of these, because each file would load the package and GitHub's description again.
import { describe } from "vitest";
import "./setup.js";

describe("repos", async () => void (await import("./repos.js")));
describe("issues", async () => void (await import("./issues.js")));
describe("pulls", async () => void (await import("./pulls.js")));
describe("deployments", async () => void (await import("./deployments.js")));
describe("releases", async () => void (await import("./releases.js")));
describe("search", async () => void (await import("./search.js")));
describe("accounts", async () => void (await import("./accounts.js")));
describe("other calls", async () => void (await import("./other.js")));
describe("faults reported of other SDKs", async () => void (await import("./reported-faults.js")));
