#!/usr/bin/env bash
# `npm run test:programs`. Where Linux allows it, everything runs in a network namespace that has only loopback.
set -euo pipefail
tests=(vitest run --project programs "$@")
if unshare --map-root-user --net ip link set lo up 2>/dev/null; then
  exec unshare --map-root-user --net bash -c 'ip link set lo up && exec "$@"' bash "${tests[@]}"
fi
exec "${tests[@]}"
