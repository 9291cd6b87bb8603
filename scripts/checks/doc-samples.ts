// `npm run check:docs`: type-checks every TypeScript sample in the docs, each as a module of its own,
// and checks that their links to each other lead somewhere.
import { spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { globSync } from "tinyglobby";

/** What a sample may use without declaring it. */
const IN_SCOPE = `
  declare const github: import("hubwright").Client;
  declare const token: string;
  declare const sha: string;
`;
const CODE_BLOCK = /^ *```(\w*)\n([\s\S]*?)^ *```/gm;

const pages = globSync(["*.md", "docs/**/*.md"]);

function headingsOf(page: string): string[] {
  const headings =
    readFileSync(page, "utf8")
      .replace(CODE_BLOCK, "")
      .match(/(?<=^#+ ).*/gm) ?? [];
  return headings.map((heading) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, "")
      .replaceAll(" ", "-"),
  );
}

function brokenLinks(page: string): string[] {
  const prose = readFileSync(page, "utf8")
    .replace(CODE_BLOCK, "")
    .replace(/`[^`\n]*`/g, "");
  return [...prose.matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g)].flatMap(([link, path, anchor]) => {
    const target = path ? join(dirname(page), path) : page;
    const leadsSomewhere = existsSync(target) && (anchor === undefined || headingsOf(target).includes(anchor));
    return leadsSomewhere ? [] : [`${page}: the link ${link.slice(1)} leads nowhere`];
  });
}

/** The compiler's complaints, each at its place in the docs. */
function typeErrors(folder: string): { count: number; errors: string[] } {
  const origins: string[] = [];
  const errors: string[] = [];
  for (const page of pages) {
    const text = readFileSync(page, "utf8");
    for (const { 1: language, 2: code, index } of text.matchAll(CODE_BLOCK)) {
      const line = text.slice(0, index).split("\n").length;
      if (/^(js|javascript|typescript)$/.test(language ?? ""))
        errors.push(`${page}:${line}: mark code as ts, so that it is checked`);
      // The blank lines make the compiler's line numbers those of the page.
      if (language === "ts")
        writeFileSync(join(folder, `${origins.push(page) - 1}.ts`), `${"\n".repeat(line)}${code}\nexport {};\n`);
      // A sample whose first line names a file, as in the tutorial, can be imported by the others.
      const name = /^\/\/ ([\w.-]+\.ts)\n/.exec(code ?? "")?.[1];
      if (name) writeFileSync(join(folder, name), `export * from "./${origins.length - 1}.js";\n`);
    }
  }
  writeFileSync(join(folder, "scope.d.ts"), IN_SCOPE);
  writeFileSync(join(folder, "tsconfig.json"), JSON.stringify({ extends: "../tsconfig.json", include: ["*.ts"] }));
  const tsc = spawnSync(process.execPath, ["node_modules/typescript/bin/tsc", "-p", folder, "--pretty", "false"], {
    encoding: "utf8",
  });
  if (tsc.status !== 0) {
    errors.push(
      (tsc.stdout + tsc.stderr).replace(
        /^\S*\/(\d+)\.ts\((\d+),\d+\)/gm,
        (_, sample, line) => `${origins[sample]}:${line}`,
      ),
    );
  }
  return { count: origins.length, errors };
}

// Inside the project, so that a sample finds its packages.
const folder = mkdtempSync("doc-samples-");
try {
  const { count, errors } = typeErrors(folder);
  const faults = [...errors, ...pages.flatMap(brokenLinks)];
  for (const fault of faults) console.error(fault);
  console.log(`Checked ${count} samples in ${pages.length} pages.`);
  process.exitCode = faults.length > 0 ? 1 : 0;
} finally {
  rmSync(folder, { recursive: true });
}
