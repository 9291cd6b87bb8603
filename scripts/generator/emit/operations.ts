import type { Method } from "../plan/methods.js";
import type { Shape } from "../plan/shape.js";
import { modelFunction, schemaOf } from "./schemas.js";

/** A method's entry in its resource's table: an `Operation`, without what has its default. */
export function declareOperation({ name, endpoint, facts, request, reply }: Method): string {
  const data = {
    id: endpoint.spec.operationId,
    route: request.route,
    host: endpoint.spec.servers && "upload",
    accept: facts.accept,
    query: request.query.length > 0 ? request.query : undefined,
    unlisted: request.unlisted.length > 0 ? request.unlisted : undefined,
    formats: Object.keys(request.formats).length > 0 ? request.formats : undefined,
    body: request.body,
    renamed: Object.keys(request.renamed).length > 0 ? request.renamed : undefined,
    data: request.data,
    anonymous: facts.anonymous,
    cuts: reply.cuts?.length ? reply.cuts : undefined,
    mayBeEmpty: reply.mayBeEmpty ?? facts.mayBeEmpty,
    accepted: reply.accepted,
    items: reply.items,
    total: facts.total,
    pageIsToken: (reply.kind === "list" && request.fields.page?.shape.kind === "string") || undefined,
    maxPerPage: request.maxPerPage,
    cap: facts.cap,
    safe: facts.safe,
  };
  const code = {
    reply: reply.body && modelOf(reply.body),
    starReply: reply.starItem && modelOf({ kind: "array", item: reply.starItem }),
  };
  const members = [
    ...Object.entries(data).map(([key, value]) => [key, JSON.stringify(value)]),
    ...Object.entries(code),
  ];
  return `${name}: {\n${members.filter(([, value]) => value !== undefined).map(([key, value]) => `${key}: ${value}`)}\n},`;
}

/** No memo is needed around an array of a model, since `s.array` keeps what it builds. */
function modelOf(shape: Shape): string {
  return shape.kind === "model" && !shape.nullable ? modelFunction(shape.name) : `() => ${schemaOf(shape)}`;
}
