import { coverLaterVersions } from "../amend/api-versions.js";
import { correctFields } from "../amend/fields.js";
import { foldNullableTwins } from "../amend/nullable-twins.js";
import type { Corrections } from "../correction-types.js";
import { type Description, endpointsOf } from "../description.js";
import type { Topics } from "../emit/models.js";
import { schemaOf } from "../emit/schemas.js";
import type { Files } from "../emit/source.js";
import { fitEnums } from "../plan/handovers.js";
import { type Method, planMethods } from "../plan/methods.js";
import { Models } from "../plan/models.js";
import { assignTopics } from "../plan/topics.js";
import { enterpriseCorrections } from "./corrections.js";
import { describeEnterprise } from "./describe.js";
import { emitEnterprise } from "./emit.js";

/** What the main entry point has, for the enterprise one to build on. */
export interface Common {
  description: Description;
  corrections: Corrections;
  methods: Method[];
  models: Models;
  topics: Topics;
}

/** The files of `hubwright/enterprise`. A schema that GitHub.com has too keeps its model, so values pass between the two. */
export function generateEnterprise(common: Common): Files {
  const description = describeEnterprise(common.description);
  foldNullableTwins(description);
  coverLaterVersions(description);
  correctFields(description, enterpriseCorrections.fields);
  Object.assign(description.components.schemas, common.description.components.schemas);

  const { extraMethods, operations, modelNames } = enterpriseCorrections;
  const mediaTypes = endpointsOf(description).flatMap(({ spec: { operationId, accept } }) =>
    accept ? [{ evidence: "The description's media type.", operations: [operationId], set: { accept } }] : [],
  );
  const models = new Models({ ...common.corrections.modelNames, ...modelNames });
  const methods = planMethods(
    description,
    {
      ...common.corrections,
      methodNames: {},
      parameters: [],
      extraMethods,
      operations: [...operations, ...mediaTypes],
    },
    models,
  );
  fitEnums(methods, models);
  for (const method of methods) chooseConnection(method);

  const topics = assignTopics(methods, models);
  const unused = Object.values(modelNames).filter((name) => !topics.has(name));
  if (unused.length > 0) throw new Error(`The enterprise modelNames give names to what is not there: ${unused}`);
  for (const name of common.topics.keys()) {
    if (!topics.delete(name)) continue;
    // Whether a field is a tag depends on the unions that its model is in.
    const [own, other] = [models, common.models].map((all) => schemaOf(all.get(name)).replaceAll("s.tag(", "s.known("));
    if (own !== other) throw new Error(`Two models would be named ${name}. Rename one in the enterprise modelNames`);
  }
  return emitEnterprise(methods, models, topics, common);
}

function chooseConnection(method: Method): void {
  const { path } = method.endpoint;
  if (path.startsWith("/manage/")) method.via = "manage";
  if (path.startsWith("/scim/v2/enterprises/")) {
    method.via = "scim";
    // GitHub's docs for Server: the part of these paths that names the enterprise is left out there.
    Object.assign(method.request.fields.enterprise as object, { required: false });
  }
}
