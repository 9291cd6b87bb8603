import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { resolve } from "node:path";
import { bundleSize, clientSize, resourceSize } from "../bundle-size.js";
import { installedBytes } from "../installed-size.js";
import { compare, medians, type Name, type Row, WORKSPACE } from "../table.js";

const OCTOKITS = { rest: "@octokit/rest", octokit: "octokit" };

/** The rows that need no server, by name. */
export const weightRows: Record<string, () => Row[]> = {
  bundle() {
    const whole = (name: string): number =>
      bundleSize(`import { Octokit } from "${name}"; export default new Octokit();`);
    const others = { rest: whole(OCTOKITS.rest), octokit: whole(OCTOKITS.octokit) };
    const client = clientSize();
    return [
      ...["Deployments", "Pulls", "Issues", "Search", "Releases", "Repos"].map((name) =>
        compare(
          `Bundle of \`${name}\` and \`Connection\``,
          "KB",
          { hubwright: resourceSize(name), ...others },
          "octokit",
        ),
      ),
      compare("Bundle of the whole `Client`", "KB", { hubwright: client, ...others }, "octokit"),
    ];
  },
  types: () => [
    compare(
      "Type-checking a ten-line program",
      "ms",
      medians(["hubwright", "rest", "octokit"], 9, typeCheck),
      "octokit",
    ),
  ],
  installed() {
    const megabytes = (name: string): number => installedBytes(resolve("node_modules", name)) / 1e6;
    const figures = {
      hubwright: installedBytes(resolve("."), packedBytes()) / 1e6,
      rest: megabytes(OCTOKITS.rest),
      octokit: megabytes(OCTOKITS.octokit),
    };
    return [compare("Installed, with dependencies", "MB", figures, "octokit")];
  },
};

const WITH_HUBWRIGHT = `import { Client } from "hubwright";
const github = new Client("token");
const where = { owner: "acme", repo: "widget" };
const repo = await github.repos.get(where);
const titles: string[] = [];
for await (const issue of github.issues.list({ ...where, state: "open" })) {
  titles.push(issue.title);
}
const release = await github.releases.create({ ...where, tag_name: "v1" });
export const summary: string = [repo.full_name, release.html_url, ...titles].join();
`;

const withOctokit = (name: string): string => `import { Octokit } from "${name}";
const github = new Octokit({ auth: "token" });
const where = { owner: "acme", repo: "widget" };
const { data: repo } = await github.rest.repos.get(where);
const titles: string[] = [];
for await (const page of github.paginate.iterator(github.rest.issues.listForRepo, { ...where, state: "open" })) {
  titles.push(...page.data.map((issue) => issue.title));
}
const { data: release } = await github.rest.repos.createRelease({ ...where, tag_name: "v1" });
export const summary: string = [repo.full_name, release.html_url, ...titles].join();
`;

function typeCheck(name: Name): number {
  const project = `${WORKSPACE}/types-${name}.json`;
  const compilerOptions = {
    strict: true,
    noEmit: true,
    skipLibCheck: true,
    module: "nodenext",
    target: "es2022",
    types: [],
  };
  writeFileSync(
    `${WORKSPACE}/types-${name}.ts`,
    name === "rest" || name === "octokit" ? withOctokit(OCTOKITS[name]) : WITH_HUBWRIGHT,
  );
  writeFileSync(project, JSON.stringify({ compilerOptions, files: [`types-${name}.ts`] }));
  const start = performance.now();
  execFileSync(process.execPath, ["node_modules/typescript/bin/tsc", "-p", project], { stdio: "inherit" });
  return performance.now() - start;
}

function packedBytes(): number {
  const report = execFileSync("npm", ["pack", "--dry-run", "--json", "--ignore-scripts"], {
    encoding: "utf8",
    stdio: "pipe",
  });
  return Number(/"unpackedSize": (\d+)/.exec(report)?.[1]);
}
