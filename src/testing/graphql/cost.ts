import type {
  DocumentNode,
  FieldNode,
  FragmentDefinitionNode,
  GraphQLNamedType,
  GraphQLObjectType,
  OperationDefinitionNode,
  SelectionSetNode,
} from "graphql";
import type { Paging } from "./connections.js";
import type { ReportedError } from "./errors.js";
import type { Library } from "./library.js";

export interface Cost {
  points: number;
  nodeCount: number;
  /** Why the query cannot run. */
  errors: ReportedError[];
}

const MOST_NODES = 500_000;
const LARGEST_PAGE = 100;
const LARGER_PAGES: Record<string, number> = {
  PullRequestCommitConnection: 250,
  PullRequestTimelineItemsConnection: 250,
  IssueTimelineItemsConnection: 250,
};
/** These have a page size of their own. */
const NEED_NO_BOUND = ["CommitHistoryConnection"];

function pagingFault(name: string, type: string, paging: Paging, hasItems: boolean): [string, string] | undefined {
  const sides = (["first", "last"] as const).filter((side) => typeof paging[side] === "number");
  const [side] = sides;
  const connection = `the \`${name}\` connection`;
  if (!side) {
    const message = `You must provide a \`first\` or \`last\` value to properly paginate ${connection}.`;
    return hasItems && !NEED_NO_BOUND.includes(type) ? ["MISSING_PAGINATION_BOUNDARIES", message] : undefined;
  }
  if (sides.length > 1) {
    return ["INVALID_PAGINATION", `Passing both \`first\` and \`last\` to paginate ${connection} is not supported.`];
  }
  const [size, most] = [paging[side] as number, LARGER_PAGES[type] ?? LARGEST_PAGE];
  if (size < 0) return ["INVALID_PAGINATION", `\`${side}\` on ${connection} cannot be less than zero.`];
  if (size <= most) return undefined;
  return [
    "EXCESSIVE_PAGINATION",
    `Requesting ${size} records on ${connection} exceeds the \`${side}\` limit of ${most} records.`,
  ];
}

export function costOf(
  { schema, getArgumentValues, getNamedType }: Library,
  document: DocumentNode,
  operation: OperationDefinitionNode,
  variables: Record<string, unknown>,
): Cost {
  const errors: ReportedError[] = [];
  let [requests, nodeCount] = [0, 0];

  /** The fields of a selection, through its fragments, each with the type that it is asked of. */
  const fieldsIn = (set: SelectionSetNode | undefined, parent: GraphQLNamedType): [FieldNode, GraphQLNamedType][] =>
    (set?.selections ?? []).flatMap((selection): [FieldNode, GraphQLNamedType][] => {
      const isLeftOut = selection.directives?.some((node) => {
        const directive = schema.getDirective(node.name.value);
        return directive && getArgumentValues(directive, node, variables).if === (directive.name === "skip");
      });
      if (isLeftOut) return [];
      if (selection.kind === "Field") return [[selection, parent]];
      const fragment =
        selection.kind === "InlineFragment"
          ? selection
          : (document.definitions.find(
              (other) => other.kind === "FragmentDefinition" && other.name.value === selection.name.value,
            ) as FragmentDefinitionNode);
      return fieldsIn(fragment.selectionSet, schema.getType(fragment.typeCondition?.name.value ?? "") ?? parent);
    });

  const visit = (fields: [FieldNode, GraphQLNamedType][], count: number, above: string[]): void => {
    for (const [node, parent] of fields) {
      const name = node.name.value;
      const field = name.startsWith("__") ? undefined : (parent as GraphQLObjectType).getFields()[name];
      if (!field || !node.selectionSet) continue;
      const type = getNamedType(field.type);
      const inner = fieldsIn(node.selectionSet, type);
      const path = [...above, node.alias?.value ?? name];
      let size = 1;
      if (type.name.endsWith("Connection")) {
        const paging: Paging = getArgumentValues(field, node, variables);
        const hasItems = inner.some(([child]) => ["nodes", "edges"].includes(child.name.value));
        const fault = pagingFault(name, type.name, paging, hasItems);
        const locations = node.loc && [{ line: node.loc.startToken.line, column: node.loc.startToken.column }];
        if (fault) errors.push({ type: fault[0], path, locations, message: fault[1] });
        size = paging.first ?? paging.last ?? 1;
        requests += count;
        nodeCount += hasItems ? count * size : 0;
      }
      visit(inner, count * size, path);
    }
  };

  visit(fieldsIn(operation.selectionSet, schema.getRootType(operation.operation) as GraphQLObjectType), 1, []);
  if (errors.length === 0 && nodeCount > MOST_NODES) {
    const [asked, most] = [nodeCount, MOST_NODES].map((number) => number.toLocaleString("en-US"));
    const message = `This query requests up to ${asked} possible nodes which exceeds the maximum limit of ${most}.`;
    errors.push({ type: "MAX_NODE_LIMIT_EXCEEDED", message });
  }
  return { points: Math.max(1, Math.round(requests / 100)), nodeCount, errors };
}
