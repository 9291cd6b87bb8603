// One file, since each test file pays for importing the clients.
import "./scenarios.js";
import "./bad-days.js";
import "./habits.js";
