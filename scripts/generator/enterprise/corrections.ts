// What the generator knows beyond the enterprise descriptions, each entry with its evidence.
// The schemas that GitHub.com has too are corrected in ../corrections.ts, and an entry here cannot change them.
import type { Corrections } from "../correction-types.js";
import { type JsonSchema, SCHEMAS } from "../description.js";

const arrayOf = (name: string): JsonSchema => ({ type: "array", items: { $ref: SCHEMAS + name } });
const string: JsonSchema = { type: "string" };
const strings: JsonSchema = { type: "array", items: string };
const boolean: JsonSchema = { type: "boolean" };
const object: JsonSchema = { type: "object" };
const integer: JsonSchema = { type: "integer" };

export const enterpriseCorrections: Pick<Corrections, "modelNames" | "extraMethods" | "operations" | "fields"> = {
  modelNames: {
    // These say too little, or the wrong thing.
    DeleteCostCenter: "DeletedCostCenter",
    GetAllCostCenters: "CostCenterList",
    GetAuditLogStreamConfig: "AuditLogStream",
    GetBudgetUserStates: "BudgetUserStateList",
    GetConsumedLicenses: "ConsumedLicenses",
    GetCostCenter: "CostCenter",
    GetLicenseSyncStatus: "LicenseSyncStatus",
    GhesGetSettings: "GhesSettings",
    GlobalHook2: "UpdatedGlobalHook",
    GroupResponse: "ScimGroupAttributes",
    Meta: "ScimMeta",
    RunnerGroupsEnterprise: "EnterpriseRunnerGroup",
    UpdateCostCenter: "UpdatedCostCenter",
    UserEmails: "ScimUserEmails",
    UserEmailsResponse: "ScimUserEmailsResponse",
    UserName: "ScimUserName",
    UserNameResponse: "ScimUserNameResponse",
    UserResponse: "ScimUserAttributes",
    UserRole: "ScimUserRoles",
    // These are unnamed, and would be called after the first method that gives them.
    BillingGetBudgetUserStatesItem: "BudgetUserState",
    BillingListCostCenterResourcesItem: "CostCenterResource",
    CopilotGetCopilotCustomAgentsForEnterpriseItem: "CopilotCustomAgent",
    CopilotGetUsageRecordsItem: "CopilotUsageRecord",
    EnterpriseAdminGetAuditLogStreamsItem: "AuditLogStreamSimple",
    EnterpriseAdminGetConsumedLicensesItem: "ConsumedLicense",
    EnterpriseAdminGetServerStatisticsItem: "ServerStatisticsSnapshot",
    EnterpriseAdminLiveMigrationListItem: "LiveMigration",
    ReposListCacheInfoItem: "RepositoryCacheInfo",
    TeamsListExternalIdpGroupsForOrgItem: "ExternalGroupSimple",
    TeamsListIdpGroupsForOrgItem: "IdpGroup",
  },

  extraMethods: [
    {
      evidence: "The description: a cost center's resources are paged, and has_next_page tells of more.",
      name: "billing.listCostCenterResources",
      operation: "billing/get-cost-center",
      set: { kind: "list", items: "resources" },
    },
  ],

  operations: [
    {
      evidence: "The array is one part of the reply, and the rest is what the caller asked for.",
      operations: ["billing/get-cost-center"],
      set: { kind: "call" },
    },
    {
      evidence: "RFC 7644: a list's items are in Resources. The other array names the reply's schemas.",
      operations: [
        "enterprise-admin/list-provisioned-groups-enterprise",
        "enterprise-admin/list-provisioned-identities-enterprise",
        "scim/list-provisioned-identities",
      ],
      set: { kind: "list", items: "Resources" },
    },
    {
      evidence: "The description's text: the reply is a status in JSON at first, and later a redirect to a CSV file.",
      operations: ["enterprise-admin/get-enterprise-token-inventory-export"],
      set: { kind: "download" },
    },
    {
      evidence: "The description's text: the list is null if the enterprise has no repository for its agents.",
      operations: ["copilot/get-copilot-custom-agents-for-enterprise"],
      set: { mayBeEmpty: true },
    },
    {
      evidence: "The body is a multipart form with a file in it.",
      operations: ["enterprise-admin/initialize-instance-configuration", "enterprise-admin/license-upload"],
      set: { handWritten: true },
    },
  ],

  fields: [
    {
      evidence: "By analogy with GitHub.com, where a deleted account comes as null.",
      nullableReferences: { to: ["simple-user"], except: ["owner", "billable_owner"] },
    },
    {
      evidence: "The description's text: the body holds any of the settings, though its schema names none.",
      replace: { "enterprise-admin/set-manage-settings:body": { type: "object", additionalProperties: true } },
    },
    {
      evidence: "The description's text: page is a URL-encoded token here.",
      replace: { "teams/list-external-idp-groups-for-org:page": { type: "string" } },
    },
    {
      evidence: "RFC 7644, section 3.4.2: a list without results may leave Resources out.",
      optional: [
        "scim-user-list.Resources",
        "scim-enterprise-user-list.Resources",
        "scim-enterprise-group-list.Resources",
      ],
    },
    {
      evidence: "The description's examples have these types, and its schemas the others.",
      widen: {
        "code-scanning-alert-dismissal-request.data[].alert_number": [integer],
        "enterprise-admin/get-manage-config-apply-events.nodes[].events[].span_parent_id": [integer],
        "get-consumed-licenses.users[].github_com_two_factor_auth": [string],
        "secret-scanning-dismissal-request.data[].alert_number": [integer],
        "secret-scanning-dismissal-request.resource_identifier": [integer],
      },
    },
    {
      evidence:
        "The examples are arrays and the schemas objects. Versions of google/go-github read the license each way.",
      widen: {
        "enterprise-admin/license-info": [arrayOf("ghes-license-info")],
        "enterprise-admin/license-check": [arrayOf("ghes-license-check")],
      },
    },
    {
      evidence: "Reported by users: a webhook's config is one object. The fields beside it are by analogy.",
      replace: {
        "audit-log-event.config": {},
        "audit-log-event.config_was": {},
        "audit-log-event.events": {},
        "audit-log-event.events_were": {},
      },
    },
    {
      evidence:
        "Reported in google/go-github issue 3488 and turbot/steampipe-plugin-github issue 218. repository is by analogy.",
      widen: {
        "audit-log-event.org": [strings],
        "audit-log-event.org_id": [{ type: "array", items: integer }],
        "audit-log-event.repo": [strings],
        "audit-log-event.repository": [strings],
      },
    },
    {
      evidence: "The description's examples, and RFC 7644, section 3.5.2: a value has the type of its attribute.",
      widen: {
        "patch-schema.Operations[].value": [boolean, object, { type: "array", items: object }],
        "scim/update-attribute-for-user:body.Operations[].value": [boolean],
      },
      add: { "scim/update-attribute-for-user:body.Operations[].value.displayName": { ...string, nullable: true } },
    },
  ],
};
