// The `graphql` package and GitHub's schema. The build makes this a file of its own, which the first query loads.

import { schema as published } from "@octokit/graphql-schema";
import { buildSchema, type GraphQLSchema } from "graphql";

export {
  executeSync,
  getArgumentValues,
  getNamedType,
  getOperationAST,
  getVariableValues,
  isAbstractType,
  isLeafType,
  isScalarType,
  parse,
  validate,
} from "graphql";

export const schema: GraphQLSchema = buildSchema(published.idl, { assumeValid: true, noLocation: true });
