// The part of the loopback GitHub that actions-checks.js talks to.
import { createHash } from "node:crypto";
import type { ServerResponse } from "node:http";
import { example } from "../support/examples.js";
import { newSecretKey } from "../support/sealed-box.js";
import { zip } from "../support/zip.js";

export const ACTIONS_EXPECTED = {
  secret: { created: true },
  artifact: [["corrupt", "unsafe_path"], ["bin/run"], 300_000, true, ["bin"]],
};

const key = newSecretKey();
const script = { name: "bin/run", data: "#".repeat(300_000), mode: 0o100755 };
const ARTIFACTS = [zip(script), zip({ ...script, claims: { crc: 1 } }), zip({ ...script, name: "../run" })];

/** Answers a request for `path`, which is below a repository's `actions/`. */
export function answerActions(path: string, body: Buffer, response: ServerResponse): unknown {
  const json = (status: number, data: unknown) =>
    response.writeHead(status, { "content-type": "application/json" }).end(JSON.stringify(data));
  if (path === "secrets/public-key") return json(200, key.public);
  if (path === "secrets/TOKEN") {
    try {
      const value = key.open(JSON.parse(body.toString()).encrypted_value).toString();
      return value === "Größe ✓" ? json(201, {}) : json(422, { message: `The box holds ${value}` });
    } catch (error) {
      return json(422, { message: `libsodium cannot open the box: ${error}` });
    }
  }
  const [, id, format] = path.split("/");
  const archive = ARTIFACTS[Number(id) - 1] as Buffer;
  if (format) return response.writeHead(200, { "content-type": "application/zip" }).end(archive);
  const digest = `sha256:${createHash("sha256").update(archive).digest("hex")}`;
  return json(200, example("actions/get-artifact", { id: Number(id), digest }));
}
