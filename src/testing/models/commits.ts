import type { CheckRun, Commit, CommitStatus } from "../../index.js";
import { fill, type Given, identity, type Place, SOME_LOGIN, SOME_SHA, SOME_TIME, timesOf } from "./place.js";
import { userModel } from "./users.js";

/** A commit's author or committer. */
export interface Signature {
  name: string;
  email: string;
  date: string;
}

export function signatureOf(login: string, date: string): Signature {
  return { name: login, email: `${login}@users.noreply.github.com`, date };
}

export function commitModel({ hosts, api, web }: Place, fields: Given<Commit, "sha">): Commit {
  const { sha } = fields;
  return fill<Commit>(
    {
      sha,
      node_id: `C_${sha}`,
      commit: {
        message: "A commit",
        author: signatureOf(SOME_LOGIN, SOME_TIME),
        committer: signatureOf(SOME_LOGIN, SOME_TIME),
        tree: { sha: SOME_SHA, url: `${api}/git/trees/${SOME_SHA}` },
        comment_count: 0,
        url: `${api}/git/commits/${sha}`,
      },
      author: userModel(hosts),
      committer: userModel(hosts),
      parents: [],
      url: `${api}/commits/${sha}`,
      html_url: `${web}/commit/${sha}`,
      comments_url: `${api}/commits/${sha}/comments`,
    },
    fields,
  );
}

export function statusModel({ hosts, api }: Place, sha: string, fields: Given<CommitStatus, "id">): CommitStatus {
  const { id, creator = userModel(hosts) } = fields;
  return fill<CommitStatus>(
    {
      ...identity("SC", id),
      state: "success",
      context: "default",
      description: null,
      target_url: null,
      creator,
      avatar_url: creator?.avatar_url ?? null,
      ...timesOf(fields),
      url: `${api}/statuses/${sha}`,
    },
    fields,
  );
}

export function checkRunModel({ api, web }: Place, fields: Given<CheckRun, "id">): CheckRun {
  const { id, status = "completed", started_at = SOME_TIME } = fields;
  const url = `${api}/check-runs/${id}`;
  return fill<CheckRun>(
    {
      ...identity("CR", id),
      name: "test",
      head_sha: SOME_SHA,
      status,
      conclusion: status === "completed" ? "success" : null,
      started_at,
      completed_at: status === "completed" ? started_at : null,
      external_id: "",
      output: { title: null, summary: null, text: null, annotations_count: 0, annotations_url: `${url}/annotations` },
      check_suite: null,
      app: null,
      pull_requests: [],
      url,
      html_url: `${web}/runs/${id}`,
      details_url: null,
    },
    fields,
  );
}
