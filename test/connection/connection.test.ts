// One file, since each test file pays for importing the package.
import "./fetch.js";
import "./ky-hooks.js";
import "./proxy.js";
import "./text.js";
import "./tracer.js";
