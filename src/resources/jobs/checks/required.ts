import { ForbiddenError, GitHubError, NotFoundError } from "../../../errors/index.js";
import type { BranchWithProtection, RepositoryRuleDetailed } from "../../../models/generated/types/index.js";
import { oneLine } from "../../../support/text.js";
import { operations } from "../../generated/operations/repos.js";
import type { Job } from "../job.js";
import type { Wanted } from "./evidence.js";

/** The checks that a branch's protection and rulesets require, apart from those in `ignore`. It throws if there are none. */
export async function requiredChecks(job: Job, branch: string, ignore: readonly string[]): Promise<Wanted[]> {
  const all = [...(await byProtection(job, branch)), ...(await byRulesets(job, branch))];
  // For "any app", classic protection has `null` or -1.
  const wanted = all.map(({ name, appId }) => ({ name, appId: appId && appId > 0 ? appId : undefined }));
  const distinct = [...new Map(wanted.map((one) => [`${one.appId} ${one.name}`, one])).values()];
  const counted = distinct.filter(({ name }) => !ignore.includes(name));
  if (counted.length > 0) return counted;
  const but = all.length > 0 ? " but those that are ignored" : "";
  throw new GitHubError(`The branch ${oneLine(branch)} requires no checks${but}, so there is nothing to pass.`);
}

/** The protection's own route is for admins. The branch shows the required checks to all who may read the contents. */
async function byProtection(job: Job, branch: string): Promise<Wanted[]> {
  const { protected: isProtected, protection } = await job.call<BranchWithProtection>(operations().getBranch, {
    branch,
  });
  if (isProtected && !protection)
    throw new GitHubError(`GitHub does not show this token what ${oneLine(branch)} requires.`);
  const { enforcement_level, contexts = [], checks = [] } = protection?.required_status_checks ?? {};
  if (enforcement_level === "off") return [];
  return [
    ...checks.map(({ context, app_id }) => ({ name: context, appId: app_id ?? undefined })),
    ...contexts.filter((name) => !checks.some(({ context }) => context === name)).map((name) => ({ name })),
  ];
}

async function byRulesets(job: Job, branch: string): Promise<Wanted[]> {
  const rules = await job
    .all(job.list<RepositoryRuleDetailed>(operations().getBranchRules, { branch }))
    .catch((error) => {
      // An older server has no rulesets, and nor has a private repository on the free plan.
      if (
        error instanceof NotFoundError ||
        (error instanceof ForbiddenError && /Upgrade to GitHub/.test(error.message))
      )
        return [];
      throw error;
    });
  if (rules.some(({ type }) => type === "workflows")) {
    job.warn(`a ruleset of ${oneLine(branch)} also requires workflows, and requiredBy waits only for status checks`);
  }
  return rules.flatMap((rule) =>
    rule.type === "required_status_checks"
      ? (rule.parameters?.required_status_checks ?? []).map(({ context, integration_id }) => ({
          name: context,
          appId: integration_id,
        }))
      : [],
  );
}
