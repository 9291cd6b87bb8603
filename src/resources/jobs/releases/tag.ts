import type { Operation } from "../../../client/contracts/operation.js";
import { invalid } from "../../../errors/arguments.js";
import { ConflictError, NotFoundError } from "../../../errors/index.js";
import * as s from "../../../models/shapes.js";
import type { Job } from "../job.js";
import { readName } from "../names.js";

/** With only the field that is read, since the generated operations would bring all of git's schemas into a bundle. */
const GET_REF: Operation = {
  id: "git/get-ref",
  route: "GET /repos/{owner}/{repo}/git/ref/{+ref}",
  reply: /* @__PURE__ */ s.model(() => s.object({ ref: s.string() })),
};

/** The tag that a name or a whole ref stands for. GitHub would make a tag named `refs/tags/v4`. */
export function tagName(given: unknown): string {
  const tag = readName("tag_name", given).replace(/^refs\/tags\//, "");
  // `GITHUB_REF` may hold a branch or a pull request. The characters are those that git allows in no ref.
  if (/^$|^refs\/(heads|pull)\/|[\0- \x7f*?[~^:\\]/.test(tag)) {
    throw invalid("tag_name", 'a tag, such as "v1.2.0" or "refs/tags/v1.2.0"', given);
  }
  return tag;
}

export async function tagExists(job: Job, tag: string): Promise<boolean> {
  try {
    await job.call(GET_REF, { ref: `tags/${tag}` });
    return true;
  } catch (error) {
    // 409 is GitHub's answer for a repository without commits.
    if (error instanceof NotFoundError || error instanceof ConflictError) return false;
    throw error;
  }
}
