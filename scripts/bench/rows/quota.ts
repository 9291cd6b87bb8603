import { execFile } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { promisify } from "node:util";
import { buildSync } from "esbuild";
import { FakeGitHub } from "hubwright/testing";
import { compare, type Figures, type Name, type Row, WORKSPACE } from "../table.js";

const REPOSITORIES = 1000;
const CHANGED = 20;
const SCRIPT = `${WORKSPACE}/audit.js`;

/** The quota that the second night's audit spends, in a new process with a new token. */
export async function quotaRows(): Promise<Row[]> {
  buildSync({ entryPoints: ["scripts/bench/clients/audit.ts"], outfile: SCRIPT, format: "esm", platform: "node" });
  const figures: Figures = {};
  for (const name of ["hubwright", "rest", "octokit"] as const) figures[name] = await secondNight(name);
  const work = `Quota for the second night's audit of 1,000 repositories, with a new token, after ${CHANGED} changed`;
  return [compare(work, "requests", figures, "octokit")];
}

async function secondNight(name: Name): Promise<number> {
  const fake = new FakeGitHub({ tokens: { monday: "octocat", tuesday: "octocat" } });
  for (let index = 0; index < REPOSITORIES; index++) fake.addRepo(`acme/repo-${index}`);
  const server = await fake.listen();
  const folder = mkdtempSync(`${WORKSPACE}/cache-`);
  const audit = async (token: string): Promise<number> => {
    const start = fake.requests.length;
    const { stdout } = await promisify(execFile)(process.execPath, [SCRIPT, name, server.url, token, folder]);
    if (Number(stdout) !== REPOSITORIES) throw new Error(`${name} read ${stdout.trim()} repositories.`);
    return fake.requests.slice(start).filter(({ status }) => status !== 304).length;
  };
  try {
    await audit("monday");
    const owner = fake.client({ rateLimit: false });
    for (let index = 0; index < REPOSITORIES; index += REPOSITORIES / CHANGED) {
      await owner.repos.update({ repo: `acme/repo-${index}`, description: "Changed" });
    }
    return await audit("tuesday");
  } finally {
    await server.close();
    rmSync(folder, { recursive: true });
  }
}
