import type * as Schema from "@octokit/graphql-schema";
import type { LabelRecord } from "../../areas/issues/state.js";
import type { OperationName } from "../../operations.js";
import type { RepoState } from "../../state/repository.js";
import type { Account } from "../../state/world.js";
import { Failure } from "../errors.js";
import type { Field, Table } from "../fields.js";
import { subjectOf } from "../nodes.js";
import { make, mutation, send } from "./mutation.js";

function starring(name: OperationName): Field<unknown> {
  return mutation<Schema.AddStarInput>(["starrableId"], (asked, { starrableId }) => {
    const [starrable, context] = subjectOf(asked, starrableId, "Repository");
    send(context, name, {});
    return { starrable };
  });
}

export const repoMutations: Table<unknown> = {
  createRepository: mutation<Schema.CreateRepositoryInput>(
    ["name", "ownerId", "visibility", "description", "homepageUrl", "hasIssuesEnabled", "hasWikiEnabled", "template"],
    (context, input) => {
      const owner = input.ownerId ? subjectOf<Account>(context, input.ownerId, "User", "Organization")[0] : undefined;
      const fields = {
        name: input.name,
        description: input.description,
        homepage: input.homepageUrl,
        has_issues: input.hasIssuesEnabled,
        has_wiki: input.hasWikiEnabled,
        is_template: input.template,
        private: input.visibility !== "PUBLIC",
      };
      if (owner?.type === "Organization")
        return { repository: make(context, "repos.createInOrg", { ...fields, org: owner.login }) };
      if (owner && owner.login !== context.login) {
        throw new Failure("FORBIDDEN", `${context.login} cannot create a repository for ${owner.login}.`);
      }
      return { repository: make(context, "repos.createForAuthenticatedUser", fields) };
    },
  ),

  addStar: starring("activity.starRepoForAuthenticatedUser"),
  removeStar: starring("activity.unstarRepoForAuthenticatedUser"),

  createLabel: mutation<Schema.CreateLabelInput>(["repositoryId", "name", "color", "description"], (asked, input) => {
    const [repo, context] = subjectOf<RepoState>(asked, input.repositoryId, "Repository");
    return { repo, label: make(context, "issues.createLabel", input) };
  }),

  updateLabel: mutation<Schema.UpdateLabelInput>(["id", "name", "color", "description"], (asked, input) => {
    const [{ name }, context] = subjectOf<LabelRecord>(asked, input.id, "Label");
    return { repo: context.repo, label: make(context, "issues.updateLabel", { ...input, name, new_name: input.name }) };
  }),

  deleteLabel: mutation<Schema.DeleteLabelInput>(["id"], (asked, { id }) => {
    const [{ name }, context] = subjectOf<LabelRecord>(asked, id, "Label");
    send(context, "issues.deleteLabel", { name });
    return {};
  }),
};
