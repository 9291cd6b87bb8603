import type { Corrections, MethodFacts, ParameterCorrection } from "../correction-types.js";
import { type Description, type Endpoint, endpointsOf } from "../description.js";
import { camelCase, compareNames, pascalCase } from "../names.js";
import type { Models } from "./models.js";
import { planReply, type ReplyPlan } from "./reply.js";
import { planRequest, type RequestPlan } from "./request.js";
import { ShapeReader } from "./shape-reader.js";

/** All that is needed to write one method. */
export interface Method {
  resource: string;
  name: string;
  /** The start of its own types' names, such as `IssuesGet`. */
  typeName: string;
  /** Whether it is a second method on its operation. */
  isExtra: boolean;
  endpoint: Endpoint;
  facts: MethodFacts;
  request: RequestPlan;
  reply: ReplyPlan;
  /** The member of its resource that sends it, if not `connection`. */
  via?: "manage" | "scim";
}

/** One method for each operation, and the corrections' extra ones, in the order of their names. */
export function planMethods(description: Description, corrections: Corrections, models: Models): Method[] {
  const endpoints = new Map(endpointsOf(description).map((endpoint) => [endpoint.spec.operationId, endpoint]));
  const mentioned = [
    ...Object.keys(corrections.methodNames),
    ...corrections.operations.flatMap(({ operations }) => operations),
    ...corrections.extraMethods.map(({ operation }) => operation),
    ...corrections.parameters.flatMap(({ operations = [] }) => operations),
  ];
  const unknown = mentioned.filter((id) => !endpoints.has(id));
  if (unknown.length > 0) throw new Error(`The corrections name operations that are not there: ${unknown}`);

  const unused = new Set(corrections.parameters.flatMap(({ names }) => names));
  const factsOf = (operationId: string, name: string): ParameterCorrection["set"] => {
    const found = corrections.parameters.filter(
      (entry) => entry.names.includes(name) && (entry.operations?.includes(operationId) ?? true),
    );
    if (found.length > 0) unused.delete(name);
    return Object.assign({}, ...found.map((entry) => entry.set));
  };
  const context = { description, models, reader: new ShapeReader(description, models), factsOf };
  const plan = (id: string, fullName: string, facts: MethodFacts, isExtra: boolean): Method => {
    const endpoint = endpoints.get(id) as Endpoint;
    const [resource = "", name = ""] = fullName.split(".");
    const typeName = pascalCase(fullName);
    try {
      const request = planRequest(endpoint, facts, context);
      return {
        resource,
        name,
        typeName,
        isExtra,
        endpoint,
        facts,
        request,
        reply: planReply(endpoint, facts, typeName, context),
      };
    } catch (cause) {
      throw new Error(`Cannot generate ${fullName} from ${id}`, { cause });
    }
  };

  const methods = [...endpoints.keys()].map((id) => {
    const facts = corrections.operations.filter(({ operations }) => operations.includes(id)).map(({ set }) => set);
    return plan(
      id,
      corrections.methodNames[id] ?? id.split("/").map(camelCase).join("."),
      Object.assign({}, ...facts),
      false,
    );
  });
  methods.push(...corrections.extraMethods.map(({ operation, name, set }) => plan(operation, name, set, true)));

  if (unused.size > 0) throw new Error(`The corrections name parameters that are not there: ${[...unused]}`);
  methods.sort((a, b) => compareNames(a.resource, b.resource) || compareNames(a.name, b.name));
  const twin = methods.find(
    (method, index) => methods.findIndex(({ typeName }) => typeName === method.typeName) < index,
  );
  if (twin) throw new Error(`Two methods would be named ${twin.resource}.${twin.name}. Rename one in methodNames`);
  return methods;
}
