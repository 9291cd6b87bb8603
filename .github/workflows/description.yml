name: New API description

on:
  schedule:
    - cron: "17 5 * * 1"
  workflow_dispatch:

permissions: {}

concurrency: description

jobs:
  update:
    runs-on: ubuntu-latest
    timeout-minutes: 20
    permissions:
      actions: write
      contents: write
      pull-requests: write
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - uses: actions/setup-node@v5
        with:
          node-version: 24
      - run: npm ci --ignore-scripts
      - name: Build the command, before the description changes
        run: npm run build
      - name: Take the newest description
        id: description
        run: |
          installed() { node --print 'require("./package.json").devDependencies["@octokit/openapi"]'; }
          before=$(installed)
          npm install --ignore-scripts --save-dev --save-exact @octokit/openapi@latest
          if [[ $(installed) != "$before" ]]; then echo "version=$(installed)" >> "$GITHUB_OUTPUT"; fi
      # A correction that no longer matches stops the generator. The pull request is still opened, and says so.
      - name: Generate
        id: generate
        if: steps.description.outputs.version
        continue-on-error: true
        run: npm run generate && npm run check:api -- --write
      # A version that has had a pull request is left alone, since a maintainer may be working on it.
      - name: Open the pull request
        if: steps.description.outputs.version
        env:
          GITHUB_TOKEN: ${{ github.token }}
          VERSION: ${{ steps.description.outputs.version }}
          OUTCOME: ${{ steps.generate.outcome }}
        run: |
          hubwright() { node dist/esm/cli.js "$@"; }
          branch=description-$VERSION
          pulls=$(hubwright api pulls.list "head=$branch" state=all)
          if [[ -n $pulls ]]; then exit 0; fi

          mapfile -d '' files < <(git ls-files -z --modified --others --exclude-standard --deduplicate)
          hubwright pr --branch "$branch" --force --title "Take version $VERSION of GitHub's API description" \
            --body "The generator's outcome: $OUTCOME. Go on with \"Taking a new description\" in docs/project/maintaining.md." \
            -- "${files[@]}"

          # What GITHUB_TOKEN writes starts no workflow, but a dispatch does.
          hubwright api actions.createWorkflowDispatch workflow_id=test.yml "ref=$branch"
