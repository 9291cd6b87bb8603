import { coverLaterVersions } from "./amend/api-versions.js";
import { correctFields } from "./amend/fields.js";
import { keepOperations } from "./amend/kept-operations.js";
import { foldNullableTwins } from "./amend/nullable-twins.js";
import type { Corrections } from "./correction-types.js";
import type { Description } from "./description.js";
import { emitCatalog } from "./emit/catalog.js";
import { emitMethodIndex } from "./emit/method-index.js";
import { emitModels } from "./emit/models.js";
import { emitResources } from "./emit/resources.js";
import { emitSafePosts } from "./emit/safe-posts.js";
import type { Files } from "./emit/source.js";
import type { Common } from "./enterprise/generate.js";
import { fitEnums } from "./plan/handovers.js";
import { planMethods } from "./plan/methods.js";
import { Models } from "./plan/models.js";
import { assignTopics } from "./plan/topics.js";

/**
 * Amends `description` in place, plans its models and methods, and gives their files, unformatted.
 * `isExtended` says whether `src/resources` has a hand-written class of that file name.
 * `buildOn` gives the files of an entry point that extends these methods and models.
 */
export function generate(
  description: Description,
  corrections: Corrections,
  isExtended: (fileName: string) => boolean,
  buildOn?: (common: Common) => Files,
): Files {
  for (const kept of corrections.kept) keepOperations(description, kept);
  foldNullableTwins(description);
  coverLaterVersions(description);
  correctFields(description, corrections.fields);

  const models = new Models(corrections.modelNames);
  const methods = planMethods(description, corrections, models);
  fitEnums(methods, models);
  models.checkRenamesUsed();
  const topics = assignTopics(methods, models);

  return new Map([
    ...emitModels(topics, models),
    ...emitResources(methods, topics, isExtended),
    ...emitCatalog(methods, models),
    ...emitSafePosts(methods),
    ...emitMethodIndex(methods),
    ...(buildOn?.({ description, corrections, methods, models, topics }) ?? []),
  ]);
}
