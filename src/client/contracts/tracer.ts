type Attributes = Record<string, string | number | undefined>;

/** What the client uses of an OpenTelemetry `Span`. */
export interface Span {
  setAttributes(attributes: Attributes): unknown;
  setStatus(status: { code: number; message?: string }): unknown;
  end(): unknown;
}

/** What the client uses of an OpenTelemetry `Tracer`. */
export interface Tracer {
  startSpan(name: string, options: { kind: number; attributes: Attributes }): Span;
}
