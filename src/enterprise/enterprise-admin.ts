import type { Upload } from "../client/contracts/api-request.js";
import type { RequestOptions } from "../client/contracts/options.js";
import type { Call } from "../client/contracts/results.js";
import { startCall } from "../client/replies/call.js";
import { checkNames, invalid } from "../errors/arguments.js";
import { ArgumentError } from "../errors/index.js";
import { tagOf } from "../support/values.js";
import { EnterpriseAdminBase } from "./generated/enterprise-admin.js";
import { operations } from "./generated/operations/enterprise-admin.js";

export interface EnterpriseAdminInitializeInstanceConfigurationParams {
  /** The content of the `.ghl` file, and not its path. */
  license: Blob | Uint8Array | string;
  /** The password that the root site administrator will have. */
  password: string;
}

export interface EnterpriseAdminLicenseUploadParams {
  /** The content of the `.ghl` file, and not its path. */
  license: Blob | Uint8Array | string;
  apply?: boolean | undefined;
}

export class EnterpriseAdmin extends EnterpriseAdminBase {
  /**
   * `POST /manage/v1/config/init`
   *
   * Available on GitHub Enterprise Server 3.17, 3.18, 3.19.
   */
  initializeInstanceConfiguration(
    params: EnterpriseAdminInitializeInstanceConfigurationParams,
    options?: RequestOptions,
  ): Call<undefined> {
    return startCall(async () => {
      const operation = operations().initializeInstanceConfiguration;
      checkNames(params, ["license", "password"], "parameter of enterpriseAdmin.initializeInstanceConfiguration");
      const { license, password } = params;
      if (typeof password !== "string" || password === "") throw invalid("password", "some text", password);
      return this.manage.call<undefined>(operation, { data: await formOf(license, password) }, options).withResponse();
    });
  }

  /**
   * `PUT /manage/v1/config/license`
   *
   * Available on GitHub Enterprise Server 3.17, 3.18, 3.19.
   */
  licenseUpload(params: EnterpriseAdminLicenseUploadParams, options?: RequestOptions): Call<undefined> {
    return startCall(async () => {
      const operation = operations().licenseUpload;
      checkNames(params, ["license", "apply"], "parameter of enterpriseAdmin.licenseUpload");
      const { license, apply } = params;
      return this.manage.call<undefined>(operation, { apply, data: await formOf(license) }, options).withResponse();
    });
  }
}

/** A multipart body. It shows its `password`, since the client masks the value of any parameter of that name. */
async function formOf(license: unknown, password?: string): Promise<Upload & { password: string | undefined }> {
  const form = new FormData();
  form.set("license", licenseFile(license), "enterprise.ghl");
  if (password !== undefined) form.set("password", password);
  const encoded = new Response(form);
  const contentType = encoded.headers.get("content-type") as string;
  const body = await encoded.blob();
  return { size: body.size, contentType, open: () => body.stream(), repeatable: true, password };
}

function licenseFile(license: unknown): Blob {
  if (!["String", "Uint8Array", "Blob", "File"].includes(tagOf(license))) {
    throw invalid("license", "the file's content, as bytes or a Blob", license);
  }
  if (typeof license === "string" && /^.*\.ghl$/.test(license)) {
    throw new ArgumentError("license", `"license" takes the file's content, and not its path. Read the file first.`);
  }
  const file = new Blob([license as BlobPart]);
  if (file.size === 0) throw new ArgumentError("license", '"license" is empty.');
  return file;
}
