// `npm run bench [-- ROW…]`: builds the package, and prints the table of docs/project/performance.md.
import { execFileSync, fork } from "node:child_process";
import { once } from "node:events";
import { mkdirSync } from "node:fs";
import { cpus } from "node:os";
import { deletingRows } from "./rows/deleting.js";
import { fakeRows } from "./rows/fake.js";
import { quotaRows } from "./rows/quota.js";
import { speedRows } from "./rows/speed.js";
import { transferRows } from "./rows/transfer.js";
import { webhookRows } from "./rows/webhooks.js";
import { weightRows } from "./rows/weight.js";
import { formatRow, HEADER, type Row, WORKSPACE } from "./table.js";

execFileSync("npm", ["run", "--silent", "build"], { stdio: "inherit" });
mkdirSync(WORKSPACE, { recursive: true });
const server = fork("scripts/bench/server.ts");
try {
  const [url] = await once(server, "message");
  const rows: Record<string, () => Row[] | Promise<Row[]>> = {
    ...speedRows(url),
    deleting: deletingRows,
    quota: quotaRows,
    transfer: transferRows,
    fake: fakeRows,
    webhooks: webhookRows,
    ...weightRows,
  };
  const chosen = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(rows);
  const unknown = chosen.filter((name) => !Object.hasOwn(rows, name));
  if (unknown.length > 0) throw new Error(`There is no row "${unknown}". Choose from: ${Object.keys(rows).join(", ")}`);

  console.log(`Node ${process.version}, ${cpus().length} × ${cpus()[0]?.model}\n\n${HEADER}`);
  for (const name of chosen) for (const row of (await rows[name]?.()) ?? []) console.log(formatRow(row));
} finally {
  server.kill();
}
