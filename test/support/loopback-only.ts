// Importing this makes every connection to a host other than loopback fail, before any name look-up.
import { Socket } from "node:net";

const LOOPBACK = /^(localhost|127(\.\d+){3}|::1|\[::1\])$/;
const { connect } = Socket.prototype;

Socket.prototype.connect = function (this: Socket, ...args: any[]) {
  const [first, second] = Array.isArray(args[0]) ? args[0] : args;
  const host = typeof first === "object" ? first.host : second;
  if (typeof host === "string" && !LOOPBACK.test(host)) throw new Error(`Tests may not connect to ${host}`);
  return connect.apply(this, args as any);
};
