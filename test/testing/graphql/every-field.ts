// Writes a query that asks for every field that has a resolver.
import { type GraphQLObjectType, getNamedType, isLeafType, isRequiredArgument } from "graphql";
import { schema } from "../../../src/testing/graphql/graphql-library.js";
import { TABLES } from "../../../src/testing/graphql/index.js";

export const TYPE_NAMES = Object.keys(TABLES).filter((name) => !["Query", "Mutation"].includes(name));

const ARGUMENTS: Record<string, string> = {
  "Repository.pullRequest": "number: 3",
  "Repository.object": 'expression: "main"',
  "Repository.refs": 'refPrefix: "refs/"',
  "Commit.file": 'path: "docs"',
  "Ref.compare": 'headRef: "main"',
  "User.repository": 'name: "notes"',
  "Organization.repository": 'name: "widget"',
  "CheckRun.isRequired": "pullRequestNumber: 3",
  "StatusContext.isRequired": "pullRequestNumber: 3",
};

const fieldsOf = (name: string) => (schema.getType(name) as GraphQLObjectType).getFields();

/** The arguments that a resolver says it takes, and that its field does not have. */
export function strayArguments(): string[] {
  return Object.entries(TABLES).flatMap(([type, table]) =>
    Object.entries(table).flatMap(([name, { takes = [] }]) => {
      const known = fieldsOf(type)[name]?.args.map((argument) => argument.name) ?? takes;
      return takes.every((argument) => known.includes(argument)) ? [] : `${type}.${name}`;
    }),
  );
}

/** A fragment, named as its type. Its fields are aliased, so that the fragments of several types can stand together. */
export function fragmentOn(type: string): string {
  const fields = Object.values(fieldsOf(type)).filter(({ name }) => name in (TABLES[type] ?? {}));
  const selections = fields.map(({ name, args, type: result }) => {
    const required = args
      .filter(isRequiredArgument)
      .map((one) => `${one.name}: ${String(one.type) === "Int!" ? 1 : '"main"'}`);
    const named = getNamedType(result);
    const isPaged = named.name.endsWith("Connection");
    const given = [ARGUMENTS[`${type}.${name}`] ?? required, isPaged ? "first: 1" : []].flat().join();
    const inner = isPaged ? "{ nodes { __typename } }" : isLeafType(named) ? "" : "{ __typename }";
    return `${type}_${name}: ${name}${given && `(${given})`} ${inner}`;
  });
  return `fragment ${type} on ${type} { has${type}: __typename ${selections.join(" ")} }`;
}
