// What GitHub checks of a run's output and buttons.
import type { ChecksUpdateParams } from "../../../index.js";
import { checkChoice, checkLength, invalidRequest, validationFailed } from "../../server/reply.js";
import type { CheckRunRecord } from "./state.js";

type Params = Pick<ChecksUpdateParams, "output" | "actions">;

const MOST_ANNOTATIONS = 50;
const MOST_ACTIONS = 3;
const LONGEST_TEXT = 65_535;

export function checkOutput({ output, actions = [] }: Params, isNew: boolean): void {
  checkCount("actions", actions, MOST_ACTIONS);
  for (const action of actions) {
    checkSupplied(action, ["label", "description", "identifier"]);
    checkLength("CheckRun", "label", action.label, 20);
    checkLength("CheckRun", "description", action.description, 40);
    checkLength("CheckRun", "identifier", action.identifier, 20);
  }
  if (!output) return;
  const { summary, text, annotations = [], images = [] } = output;
  checkSupplied(output, isNew ? ["title", "summary"] : ["summary"]);
  checkLength("CheckRun", "summary", summary, LONGEST_TEXT);
  checkLength("CheckRun", "text", text, LONGEST_TEXT);
  for (const image of images) checkSupplied(image, ["alt", "image_url"]);
  checkCount("annotations", annotations, MOST_ANNOTATIONS);
  for (const annotation of annotations) {
    checkSupplied(annotation, ["path", "start_line", "end_line", "annotation_level", "message"]);
    checkChoice("annotation_level", annotation.annotation_level, ["notice", "warning", "failure"]);
    checkLength("CheckRun", "title", annotation.title, 255);
    const { start_line, end_line, start_column, end_column } = annotation;
    const hasColumns = (start_column ?? end_column ?? undefined) !== undefined;
    if (end_line < start_line || (hasColumns && end_line !== start_line)) {
      throw validationFailed("CheckRun", "annotations", "invalid");
    }
  }
}

export function annotationsIn({ output }: Params): CheckRunRecord["annotations"] {
  return (output?.annotations ?? []).map(({ path, start_line, end_line, annotation_level, message, ...optional }) => ({
    path,
    start_line,
    end_line,
    start_column: optional.start_column ?? null,
    end_column: optional.end_column ?? null,
    annotation_level,
    title: optional.title ?? null,
    message,
    raw_details: optional.raw_details ?? null,
  }));
}

function checkCount(name: string, items: readonly unknown[], most: number): void {
  if (!Array.isArray(items))
    throw invalidRequest(`For 'properties/${name}', ${JSON.stringify(items)} is not an array.`);
  if (items.length > most)
    throw invalidRequest(`No more than ${most} items are allowed; ${items.length} were supplied.`);
}

function checkSupplied<Item extends object>(item: Item, names: readonly (keyof Item & string)[]): void {
  const missing = names.find((name) => (item?.[name] ?? undefined) === undefined);
  if (missing) throw invalidRequest(`"${missing}" wasn't supplied.`);
}
