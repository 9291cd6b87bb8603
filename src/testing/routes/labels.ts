import type {
  IssuesAddLabelsParams,
  IssuesCreateLabelParams,
  IssuesGetLabelParams,
  IssuesGetParams,
  IssuesRemoveLabelParams,
  IssuesUpdateLabelParams,
} from "../../index.js";
import { fill } from "../models/place.js";
import { type Context, type Routes, route } from "../server/context.js";
import { paged } from "../server/paging.js";
import { checkLength, created, found, NO_CONTENT, ok, type Reply, validationFailed } from "../server/reply.js";
import { type IssueRecord, type LabelRecord, remove, sameName } from "../state/repository.js";
import { labelView } from "../views/issues.js";
import { issueAt } from "./issues.js";
import { checkLabelName, findLabel, labelNames, labelsNamed } from "./label-names.js";

function checkLabel(context: Context, { id, name, color, description }: LabelRecord): void {
  if ((findLabel(context, checkLabelName(name))?.id ?? id) !== id)
    throw validationFailed("Label", "name", "already_exists");
  if (color !== undefined && !/^[\da-f]{6}$/i.test(color)) throw validationFailed("Label", "color", "invalid");
  checkLength("Label", "description", description, 100);
}

function relabel(context: Context, issue: IssueRecord, labels: Parameters<typeof labelNames>[0]): Reply {
  issue.labels = labelsNamed(context, labelNames(labels));
  issue.updated_at = context.now;
  return ok(issue.labels.map((label) => labelView(context, label)));
}

export const labels: Routes = {
  "issues.listLabelsForRepo": route([], (context) => {
    const byName = [...context.repo.labels].sort((a, b) => a.name.localeCompare(b.name, "en"));
    return paged(context, byName, (label) => labelView(context, label));
  }),

  "issues.getLabel": route<IssuesGetLabelParams>([], (context, { name }) =>
    ok(labelView(context, found(findLabel(context, name)))),
  ),

  "issues.createLabel": route<IssuesCreateLabelParams>(
    ["name", "color", "description"],
    (context, { name, color, description }) => {
      const label = { id: context.world.nextId(), name, color, description };
      checkLabel(context, label);
      context.repo.labels.push(label);
      return created(labelView(context, label));
    },
  ),

  "issues.updateLabel": route<IssuesUpdateLabelParams>(
    ["new_name", "color", "description"],
    (context, { name, new_name, color, description }) => {
      const label = found(findLabel(context, name));
      const changed = fill({ ...label }, { name: new_name, color, description });
      checkLabel(context, changed);
      return ok(labelView(context, Object.assign(label, changed)));
    },
  ),

  "issues.deleteLabel": route<IssuesGetLabelParams>([], (context, { name }) => {
    const label = found(findLabel(context, name));
    for (const holder of [context.repo, ...context.repo.issues]) remove(holder.labels, label);
    return NO_CONTENT;
  }),

  "issues.listLabelsOnIssue": route<IssuesGetParams>([], (context, { issue_number }) =>
    paged(context, issueAt(context, issue_number).labels, (label) => labelView(context, label)),
  ),

  "issues.addLabels": route<IssuesAddLabelsParams>(["labels"], (context, { issue_number, labels = [] }) => {
    const issue = issueAt(context, issue_number);
    return relabel(context, issue, [...issue.labels, ...labels]);
  }),

  "issues.setLabels": route<IssuesAddLabelsParams>(["labels"], (context, { issue_number, labels = [] }) =>
    relabel(context, issueAt(context, issue_number), labels),
  ),

  "issues.removeLabel": route<IssuesRemoveLabelParams>([], (context, { issue_number, name }) => {
    const issue = issueAt(context, issue_number);
    const kept = issue.labels.filter((label) => !sameName(label.name, name));
    return relabel(context, found(kept.length < issue.labels.length && issue, "Label does not exist"), kept);
  }),

  "issues.removeAllLabels": route<IssuesGetParams>([], (context, { issue_number }) => {
    relabel(context, issueAt(context, issue_number), []);
    return NO_CONTENT;
  }),
};
