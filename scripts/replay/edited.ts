// Recordings that GitHub never sent. They are known by what they hold, so a file may be reordered.
import { isDeepStrictEqual } from "node:util";
import { isRecord } from "../../src/support/values.js";
import type { Recording } from "./recordings.js";

const hasOnly = (body: unknown, ...keys: string[]): boolean =>
  isRecord(body) && isDeepStrictEqual(Object.keys(body).sort(), keys);

const EDITED: { operation: string; matches(body: unknown): boolean; reason: string }[] = [
  {
    operation: "repos/add-collaborator",
    matches: (body) => isDeepStrictEqual(body, []),
    reason: "an empty array stands in for the invitation",
  },
  {
    operation: "repos/get-branch",
    matches: (body) => hasOnly(body, "documentation_url", "message"),
    reason: "an error's body is filed under status 200",
  },
  {
    operation: "orgs/get",
    matches: (body) => hasOnly(body, "key", "key_id"),
    reason: "another route's reply, a public key, stands in for the organisation",
  },
  {
    operation: "meta/get",
    matches: (body) =>
      isRecord(body) && isRecord(body.ssh_key_fingerprints) && body.ssh_key_fingerprints.SHA256_RSA === 1234567890,
    reason: "the SSH fingerprints are 1234567890, the placeholder in GitHub's docs",
  },
];

/** Why this recording is taken to be its recorder's work, if it is. */
export function editedReason({ operation, body }: Recording): string | undefined {
  return EDITED.find((entry) => entry.operation === operation && entry.matches(body))?.reason;
}
