import type { Context } from "../../server/context.js";
import type { RepoState } from "../../state/repository.js";
import type { World } from "../../state/world.js";
import { type IssueRecord, issuesOf } from "./state.js";

const REFERENCE =
  /(\b(?:close[sd]?|fix(?:e[sd])?|resolve[sd]?):? +)?(?:(?<![\w&/])([\w-]+\/[\w.-]+)?#|https?:\/\/[^/\s]+\/([\w-]+\/[\w.-]+)\/(?:issues|pull)\/)(\d+)\b/gi;

/** The issues that a text in `repo` refers to. `closes` is for one behind a word such as "fixes". */
export function referencesIn(
  world: World,
  repo: RepoState,
  text: string | null | undefined,
): { issue: IssueRecord; closes: boolean }[] {
  return [...(text ?? "").matchAll(REFERENCE)].flatMap(([, keyword, short, long, number]) => {
    const name = short ?? long;
    const target = name ? world.repo(name) : repo;
    const issue = target && issuesOf(target)[Number(number) - 1];
    return issue ? { issue, closes: keyword !== undefined && !issue.pull } : [];
  });
}

export function recordReferences(context: Context, source: IssueRecord, text: string | null | undefined): void {
  for (const { issue } of referencesIn(context.world, source.repo, text)) {
    if (issue === source || issue.events.some((event) => event.source === source)) continue;
    issue.events.push({ ...context.made(), event: "cross-referenced", source });
  }
}

/** The logins that an issue or its comments name after an `@`. */
export function mentionsIn({ body, comments }: IssueRecord): string[] {
  const texts = [body ?? "", ...comments.map((comment) => comment.body)];
  return texts.flatMap((text) => text.match(/(?<=(?<!\w)@)[\w-]+/g) ?? []);
}
