name: Set up hubwright
description: Puts the hubwright command on the PATH. It is built from this action's own commit, with the runner's Node.

runs:
  using: composite
  steps:
    - name: Build hubwright
      shell: bash
      run: |
        # A copy is built, since the action's own folder can be the workspace.
        folder=$(mktemp -d "$RUNNER_TEMP/hubwright.XXXXXX")
        (cd "$GITHUB_ACTION_PATH" && tar -cf - package.json package-lock.json tsconfig*.json scripts src) |
          (cd "$folder" && tar -xf -)
        cd "$folder"

        # The build tools get neither the job's token nor its Node options, and stay out of its npm cache.
        unset GITHUB_TOKEN GH_TOKEN GITHUB_ENTERPRISE_TOKEN GH_ENTERPRISE_TOKEN NODE_OPTIONS
        export npm_config_cache=${npm_config_cache:-$folder/cache} npm_config_update_notifier=false

        if ! node -e 'const [a, b] = process.versions.node.split(".").map(Number); process.exit(a * 100 + b < 2016 ? 1 : 0)'; then
          echo "::error::hubwright needs Node 20.16 or later. Set one up before this step."
          exit 1
        fi
        npm ci --include=dev --include=optional --ignore-scripts --no-audit --no-fund
        npm run build

        # The command keeps this Node, whichever one a later step puts on the PATH.
        mkdir bin
        printf '#!/usr/bin/env bash\nexec %q %q "$@"\n' "$(node -p process.execPath)" "$folder/dist/esm/cli.js" >bin/hubwright
        chmod +x bin/hubwright
        echo "$folder/bin" >>"$GITHUB_PATH"
