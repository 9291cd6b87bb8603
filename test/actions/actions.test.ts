// One test file for both suites, since each file pays for importing the package.
import "./suites/artifacts.js";
import "./suites/secrets.js";
