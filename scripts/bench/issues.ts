// Issues as a busy repository has them. They differ in their fields and their length, and some text is beyond ASCII.
// All of that slows decoding, parsing and validation, which copies of one issue would not show.
import { recordingsOf } from "../demo/recordings.js";
import { seededRandom } from "../replay/mutate.js";

const [recorded] = recordingsOf("paginate-issues")[0].response as [{ user: object; reactions: object }];
const API = "https://api.github.com/repos/acme/widget";
const SITE = "https://github.com/acme/widget";

const LINES = [
  "### What happened?",
  'It fails with "exit 1" after the upgrade, on Windows only. The log is below.',
  "- [x] I have searched the open issues",
  "```\r\nError: ENOENT: no such file or directory, open 'C:\\work\\widget\\dist\\index.js'\r\n    at run (main.js:112:9)\r\n```",
  `See ${SITE}/actions/runs/9120348812/job/25077113420#step:4:31`,
  "| Version | Works |\r\n|---|---|\r\n| 4.1.0 | yes |\r\n| 4.2.0 | no |",
];
const WIDE_LINES = ["Thanks! 🎉 It’s fixed in the nightly.", "更新後にビルドが失敗します。", "Größe → 0"];

/** The same issue for the same number. */
export function issueOf(number: number, hasDrift: boolean): object {
  // Small seeds would all start with a small value.
  const random = seededRandom(number * 1_000_003);
  const below = (limit: number): number => Math.floor(random() * limit);
  const some = <T>(most: number, make: () => T): T[] => Array.from({ length: below(most + 1) }, make);
  const maybe = <T>(share: number, make: () => T): T | null => (random() < share ? make() : null);
  const line = (): string | undefined => (random() < 0.02 ? WIDE_LINES[below(3)] : LINES[below(LINES.length)]);
  const time = (): string => new Date(1.6e12 + below(1e8) * 1000).toISOString().replace(".000", "");
  const user = (): object => userOf(below(400));

  const [url, html_url] = [`${API}/issues/${number}`, `${SITE}/issues/${number}`];
  const assignees = maybe(0.4, () => [user(), ...some(1, user)]) ?? [];
  const closed_at = maybe(0.6, time);
  const pull_request = {
    url: `${API}/pulls/${number}`,
    html_url,
    diff_url: `${html_url}.diff`,
    patch_url: `${html_url}.patch`,
    merged_at: closed_at,
  };
  return {
    ...recorded,
    url,
    html_url,
    labels_url: `${url}/labels{/name}`,
    comments_url: `${url}/comments`,
    events_url: `${url}/events`,
    timeline_url: `${url}/timeline`,
    id: 2_000_000_000 + number,
    node_id: `I_kwDO${btoa(`issue ${number}`)}`,
    number,
    title: `Step ${below(90)} of the build fails since ${below(9)}.${below(30)}`,
    user: user(),
    labels: some(4, () => labelOf(below(40))),
    state: closed_at ? "closed" : "open",
    assignee: assignees[0] ?? null,
    assignees,
    milestone: maybe(0.25, () => milestoneOf(below(12), time())),
    comments: below(20),
    created_at: time(),
    updated_at: time(),
    closed_at,
    body: maybe(0.92, () => some(random() < 0.1 ? 200 : 30, line).join("\r\n\r\n")),
    reactions: { ...recorded.reactions, url: `${url}/reactions`, total_count: below(9) },
    state_reason: closed_at && "completed",
    closed_by: closed_at && user(),
    ...(random() < 0.45
      ? { draft: random() < 0.1, pull_request }
      : { sub_issues_summary: { total: below(3), completed: 0, percent_completed: 0 } }),
    ...(hasDrift && { author_association: "NEWCOMER", comments_url: undefined, locked: null }),
  };
}

function userOf(id: number): object {
  const text = JSON.stringify(recorded.user).replace(/octokit-fixture-user-a/g, `user-${id}`);
  return { ...JSON.parse(text), id, node_id: btoa(`04:User${id}`), user_view_type: "public" };
}

function labelOf(id: number): object {
  const [name, description] = [`area-${id}`, id % 3 === 0 ? null : "Where the work lies"];
  return { id, node_id: `LA_${id}`, url: `${API}/labels/${name}`, name, color: "d73a4a", default: false, description };
}

function milestoneOf(id: number, time: string): object {
  const url = `${API}/milestones/${id}`;
  return {
    url,
    html_url: `${SITE}/milestone/${id}`,
    labels_url: `${url}/labels`,
    id,
    node_id: `MI_${id}`,
    number: id,
    title: `v${id}.0`,
    description: null,
    creator: userOf(id),
    open_issues: 14,
    closed_issues: 80,
    state: "open",
    created_at: time,
    updated_at: time,
    due_on: null,
    closed_at: null,
  };
}
