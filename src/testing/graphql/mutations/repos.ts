import type * as Schema from "@octokit/graphql-schema";
import type { LabelRecord } from "../../areas/issues/state.js";
import type { OperationName } from "../../operations.js";
import type { Context } from "../../server/context.js";
import type { RepoState } from "../../state/repository.js";
import type { Account } from "../../state/world.js";
import { Failure } from "../errors.js";
import type { Field, Table } from "../fields.js";
import { subjectOf } from "../nodes.js";
import { make, mutation, send } from "./mutation.js";

const SETTINGS = ["name", "description", "homepageUrl", "hasIssuesEnabled", "hasWikiEnabled", "template"] as const;

/** The settings that making and changing a repository share, by their names in the REST API. */
function settingsIn(input: Pick<Schema.UpdateRepositoryInput, (typeof SETTINGS)[number]>): object {
  return {
    name: input.name,
    description: input.description,
    homepage: input.homepageUrl,
    has_issues: input.hasIssuesEnabled,
    has_wiki: input.hasWikiEnabled,
    is_template: input.template,
  };
}

function changeRepo(asked: Context, id: string, name: OperationName, params: object): { repository: RepoState } {
  const [repository, context] = subjectOf<RepoState>(asked, id, "Repository");
  send(context, name, params);
  return { repository };
}

function archiving(archived: boolean): Field<unknown> {
  return mutation<Schema.ArchiveRepositoryInput>(["repositoryId"], (context, { repositoryId }) =>
    changeRepo(context, repositoryId, "repos.update", { archived }),
  );
}

function starring(name: OperationName): Field<unknown> {
  return mutation<Schema.AddStarInput>(["starrableId"], (context, { starrableId }) => ({
    starrable: changeRepo(context, starrableId, name, {}).repository,
  }));
}

export const repoMutations: Table<unknown> = {
  createRepository: mutation<Schema.CreateRepositoryInput>([...SETTINGS, "ownerId", "visibility"], (context, input) => {
    const owner = input.ownerId ? subjectOf<Account>(context, input.ownerId, "User", "Organization")[0] : undefined;
    const fields = { ...settingsIn(input), private: input.visibility !== "PUBLIC" };
    if (owner?.type === "Organization")
      return { repository: make(context, "repos.createInOrg", { ...fields, org: owner.login }) };
    if (owner && owner.login !== context.login) {
      throw new Failure("FORBIDDEN", `${context.login} cannot create a repository for ${owner.login}.`);
    }
    return { repository: make(context, "repos.createForAuthenticatedUser", fields) };
  }),

  cloneTemplateRepository: mutation<Schema.CloneTemplateRepositoryInput>(
    ["repositoryId", "ownerId", "name", "description", "visibility", "includeAllBranches"],
    (context, input) => {
      const [template] = subjectOf<RepoState>(context, input.repositoryId, "Repository");
      const repository = make(context, "repos.createUsingTemplate", {
        template_owner: template.owner,
        template_repo: template.settings.name,
        owner: subjectOf<Account>(context, input.ownerId, "User", "Organization")[0].login,
        name: input.name,
        description: input.description,
        include_all_branches: input.includeAllBranches,
        private: input.visibility !== "PUBLIC",
      });
      return { repository };
    },
  ),

  updateRepository: mutation<Schema.UpdateRepositoryInput>(
    [...SETTINGS, "repositoryId", "hasProjectsEnabled"],
    (context, input) =>
      changeRepo(context, input.repositoryId, "repos.update", {
        ...settingsIn(input),
        has_projects: input.hasProjectsEnabled,
      }),
  ),

  updateTopics: mutation<Schema.UpdateTopicsInput>(["repositoryId", "topicNames"], (context, input) => ({
    ...changeRepo(context, input.repositoryId, "repos.replaceAllTopics", { names: input.topicNames }),
    // A name that is not valid fails the whole mutation.
    invalidTopicNames: null,
  })),

  archiveRepository: archiving(true),
  unarchiveRepository: archiving(false),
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
