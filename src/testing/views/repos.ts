// The functions in this folder turn what the fake keeps into the models that it answers with.
import type { FullRepository } from "../../index.js";
import { repoModel } from "../models/repos.js";
import type { Context } from "../server/context.js";

export function repoView(context: Context): FullRepository {
  const { owner, settings, issues } = context.repo;
  return repoModel(context.place, {
    ...settings,
    owner: context.user(owner),
    open_issues_count: issues.filter(({ closed }) => !closed).length,
    permissions: context.caller ? { admin: true, maintain: true, push: true, triage: true, pull: true } : undefined,
  });
}
