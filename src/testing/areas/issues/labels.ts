import type { IssuesAddLabelsParams, IssuesGetParams, IssuesRemoveLabelParams } from "../../../index.js";
import { type Context, type Routes, route } from "../../server/context.js";
import { paged } from "../../server/paging.js";
import { checkLength, found, NO_CONTENT, ok, type Reply, validationFailed } from "../../server/reply.js";
import { Stored } from "../../server/stored.js";
import { remove, sameName } from "../../state/repository.js";
import { changesIn, emit } from "../events.js";
import { updateIssue } from "./changes.js";
import { checkLabelName, type LabelGiven } from "./label-names.js";
import { type IssueRecord, issueAt, issuesOf, type LabelRecord, labelsOf } from "./state.js";
import { labelView } from "./views.js";

const storedLabels = new Stored<LabelRecord>({
  resource: "Label",
  items: ({ repo }) => labelsOf(repo),
  key: ["name", "name"],
  fields: ["name", "new_name", "color", "description", "archived"],
  unique: "name",
  make: ({ world }) => ({ id: world.nextId(), name: "" }),
  check({ now, login }, label, before) {
    const { name, color, description } = label;
    checkLabelName(name);
    if (color !== undefined && !/^[\da-f]{6}$/i.test(color)) throw validationFailed("Label", "color", "invalid");
    checkLength("Label", "description", description, 100);
    // The parameter is a boolean, and the record says who and when.
    label.archived = label.archived ? (before?.archived ?? { at: now, by: login }) : undefined;
  },
  view: labelView,
  changed(context, action, label, before) {
    if (action === "deleted") for (const issue of issuesOf(context.repo)) remove(issue.labels, label);
    const changes = changesIn(before, label, ["name", "color", "description"]);
    emit(context, "label", action, () => ({ label: labelView(context, label), changes }));
  },
});

function relabel(context: Context, issue: IssueRecord, labels: readonly LabelGiven[]): Reply {
  updateIssue(context, issue, { labels });
  return ok(issue.labels.map((label) => labelView(context, label)));
}

export const labels: Routes = {
  "issues.listLabelsForRepo": storedLabels.list({
    select: (all) => [...all].sort((a, b) => a.name.localeCompare(b.name, "en")),
  }),
  "issues.getLabel": storedLabels.get(),
  "issues.createLabel": storedLabels.create(),
  "issues.updateLabel": storedLabels.update(),
  "issues.deleteLabel": storedLabels.delete(),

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
