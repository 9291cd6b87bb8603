// Follows docs/tutorial.md as its reader does, with the files and the commands that the page itself has.
import { copyFileSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { expect, inject, onTestFinished, test, vi } from "vitest";
import { needs } from "../support/platform.js";
import { run } from "./run.js";

const blocks = [...readFileSync("docs/tutorial.md", "utf8").matchAll(/^```(\w*)\n([\s\S]*?)^```/gm)];

test("the tutorial prints what its page shows", { timeout: 300_000 }, async () => {
  needs("shell");
  const root = mkdtempSync(join(tmpdir(), "hubwright-tutorial-"));
  onTestFinished(() => {
    vi.unstubAllEnvs();
    rmSync(root, { recursive: true, force: true });
  });
  vi.stubEnv("FORCE_COLOR", "0");
  for (const flag of ["audit", "fund", "update_notifier"]) vi.stubEnv(`npm_config_${flag}`, "false");
  vi.stubEnv("npm_config_prefer_offline", "true");
  // The reader starts in a clone, where `npm pack` has left the tarball.
  let cwd = join(root, "clone");
  mkdirSync(cwd);
  copyFileSync(inject("tarball"), join(cwd, basename(inject("tarball"))));

  expect(new Set(blocks.map(([, language]) => language))).toEqual(new Set(["sh", "ts", "console"]));
  for (const [, language, text] of blocks) {
    const [first, ...rest] = text.trimEnd().split("\n");
    if (language === "ts") {
      writeFileSync(join(cwd, first.replace("// ", "")), text);
    } else if (language === "sh") {
      // The next block goes on in the folder where this one ends.
      cwd = (await run("sh", ["-ec", `{ ${text} } >&2; pwd`], cwd)).trim();
    } else {
      const output = await run("sh", ["-c", first.replace("$ ", "")], cwd);
      // The page leaves out how long each test took, and ends with "…" where it leaves out the last lines.
      const printed = output
        .replace(/ \([\d.]+ms\)$/gm, "")
        .trimEnd()
        .split("\n");
      if (rest.at(-1) === "…") printed.splice(rest.length - 1, Infinity, "…");
      expect(printed).toEqual(rest);
    }
  }
});
